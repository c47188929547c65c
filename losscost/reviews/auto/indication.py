"""The statewide indication."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, r0, r3, stated, where
from losscost.methods.credibility import credibility_weighted
from losscost.methods.rounding import round_half_up
from losscost.methods.trend import trend_factor, years_between
from losscost.reviews.auto.credibility import FULL_STANDARD, claim_credibility
from losscost.reviews.auto.inputs import AGGREGATE, LOSSES, STATEWIDE
from losscost.reviews.auto.keys import by_coverage
from losscost.reviews.auto.losses import TRENDED_LOSSES, trend_years
from losscost.reviews.auto.settings import AutoSettings, AutoWork
from losscost.reviews.auto.territory_wind_water import TERRITORY_WIND_WATER
from losscost.reviews.auto.trend import LOSS_TREND, OCN_TREND
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

COVER = ("state", "segment", "coverage")

STATEWIDE_EXPERIENCE = Table(
    "statewide_experience",
    "Each year's losses against what today's loss costs would have collected.",
    STATEWIDE.keys,
    (
        AGGREGATE,
        Column("ocn_trend_years", "years", "Physical damage: the period of the OCN trend.", 3),
        Column("ocn_factor", "factor", "The OCN trend over that period.", 3, optional=True),
        Column("trended_aggregate_loss_cost", "dollars", "The aggregate loss cost times that factor."),
        Column("trended_losses", "dollars", "All loss types of the coverage."),
        Column("experience_ratio", "ratio", "Trended losses over the trended aggregate loss cost.", 3),
        Column("claims", "count", "Claims; for `otc`, adjusted for wind and water where territories allow."),
        Column("weight", "weight", "The more claims, the more weight on the latest years.", 2),
        Column("weighted_ratio", "ratio", "Weight times experience ratio.", 3),
    ),
)
STATEWIDE_INDICATION = Table(
    "statewide_indication",
    "The change that each coverage needs, and the one that is filed.",
    STATEWIDE.keys[:3],
    (
        Column("years_used", "count", "Years in the list of weights."),
        Column("claims", "count", "Claims in those years."),
        Column("average_experience_ratio", "ratio", "Sum of the weighted ratios.", 3),
        Column("combined_trend", "change", "The annual trend of the coverage's loss types together.", 3),
        Column("expected_trend_years", "years", "Since today's loss costs took effect.", 3),
        Column(
            "expected_experience_ratio", "factor", "The ratio if only trend had happened.", 3, optional=True
        ),
        Column("credibility", "weight", "From the claims.", 2),
        Column("credibility_weighted_ratio", "ratio", "The average, weighted with the expected ratio.", 3),
        Column("indicated_change", "change", "That ratio less 1; empty where the data gives no answer.", 3),
        Column("selected_change", "change", "The filed change.", 3),
    ),
)


def frozen(settings: AutoSettings, statewide: Rows) -> np.ndarray:
    """Coverages that keep every current loss cost: by choice, or because nothing is indicated or selected."""
    keys = statewide.distinct(*COVER).to_numpy()
    filed = [f"state.{state}.filed.{segment}.{coverage}" for state, segment, coverage in keys]
    no_change = np.array([settings.by_key.get(f"{key}.no_change", False) for key in filed], dtype=bool)
    selected = np.array([settings.by_key.get(f"{key}.change") is not None for key in filed], dtype=bool)
    selected |= statewide.sheet.is_given("selected_change")[statewide.positions]
    return np.asarray(no_change | (is_missing(statewide["indicated_change"]) & ~selected))


def _by_volume(work: AutoWork, rows: Rows, years: Rows, choices: dict[str, Formula | int]) -> Formula:
    """One of three choices, by the mean yearly claims of the latest two and three years."""
    history = rows.group(years, *COVER)
    full = work.required_setting(FULL_STANDARD, rows)
    intermediate = work.setting("credibility.{segment}.{coverage}.intermediate", rows)
    thinner = where(
        history.latest(3).mean(years["claims"]) >= intermediate, choices["intermediate"], choices["low"]
    )
    return where(history.latest(2).mean(years["claims"]) >= full, choices["full"], thinner)


@step(
    "indication",
    reads=[STATEWIDE, TRENDED_LOSSES, LOSS_TREND, OCN_TREND, TERRITORY_WIND_WATER],
    writes=[STATEWIDE_EXPERIENCE],
)
def compare_losses_with_loss_costs(work: AutoWork) -> None:
    """The experience ratio is a year's trended losses over what today's loss costs would have collected on
    the same vehicles. Dearer vehicles raise physical damage revenue by themselves, so that side is trended
    too."""
    settings, statewide, kinds = work.settings, work[STATEWIDE], by_coverage(work[LOSS_TREND])
    sheet = work.sheet(STATEWIDE_EXPERIENCE, cross(kinds.distinct(*COVER), accident_year=settings.years))
    sheet["aggregate_loss_cost"] = first_of(sheet.lookup(statewide, "aggregate_loss_cost"), 0.0)
    damage = sheet.without(coverage="liability")
    damage["ocn_trend_years"] = trend_years(settings, damage.key("accident_year"))
    ocn_trend = damage.lookup(work[OCN_TREND], "selected_trend")
    damage["ocn_factor"] = r3(trend_factor(ocn_trend, damage["ocn_trend_years"]))
    aggregate = sheet["aggregate_loss_cost"]
    sheet["trended_aggregate_loss_cost"] = r0(first_of(aggregate * sheet["ocn_factor"], aggregate))

    losses = by_coverage(work[TRENDED_LOSSES])
    parts, unrounded = sheet.group(losses, *COVER, "accident_year"), _unrounded(losses)
    loss_types = sheet.group(kinds, *COVER).count()
    sheet["trended_losses"] = only_if(parts.count(unrounded) == loss_types, r0(parts.sum(unrounded)))
    for name in sheet.where(is_missing(sheet["trended_losses"]) & (parts.count() < loss_types)).names()[:1]:
        raise work.error(
            LOSSES,
            f"{name} has claims in {STATEWIDE.path}, but one of its loss types has no row here. "
            "Add the rows, or give its trended_losses in given/statewide_experience.csv.",
        )
    base = sheet["trended_aggregate_loss_cost"]
    sheet["experience_ratio"] = only_if(base.values > 0, r3(sheet["trended_losses"] / base))

    storms = work[TERRITORY_WIND_WATER].labelled(coverage="otc")
    adjusted, counts = sheet.group(storms, *COVER, "accident_year"), storms["adjusted_claims"]
    reported = first_of(sheet.lookup(statewide, "claims"), 0.0)
    sheet["claims"] = where(adjusted.complete(counts), adjusted.sum(counts), reported)
    ranked = sheet.labelled(rank=settings.latest_year - sheet.key("accident_year"))
    weights = {
        name: work.setting(f"year_weights.{name}.{{rank}}", ranked, 0.0) for name, _ in settings.year_weights
    }
    sheet["weight"] = _by_volume(work, sheet, sheet, dict(weights))
    sheet["weighted_ratio"] = r3(sheet["weight"] * sheet["experience_ratio"])


def _unrounded(losses: Rows) -> Formula:
    """The filing adds the loss types before it rounds."""
    given = losses.sheet.is_given("trended_losses")[losses.positions]
    return where(given, losses["trended_losses"], losses["developed_losses"] * losses["trend_factor"])


@step(
    "indication",
    reads=[STATEWIDE_EXPERIENCE, TRENDED_LOSSES, LOSS_TREND, OCN_TREND],
    writes=[STATEWIDE_INDICATION],
)
def indicate_statewide_changes(work: AutoWork) -> None:
    """The weighted experience ratio earns credibility by its claims. The rest of the weight goes to the ratio
    to be expected if today's loss costs were right when they took effect and only trend has happened since.
    The result less 1 is the indicated change, which is filed unless another is selected."""
    settings, years = work.settings, work[STATEWIDE_EXPERIENCE]
    sheet = work.sheet(STATEWIDE_INDICATION, years.distinct(*COVER))
    history = sheet.group(years, *COVER)
    sheet["years_used"] = _by_volume(work, sheet, years, {n: len(w) for n, w in settings.year_weights})
    used = years.lookup(sheet, "years_used") > settings.latest_year - years.key("accident_year")
    sheet["claims"] = history.sum(where(used, years["claims"], 0.0))
    lacking = is_missing(years["weighted_ratio"]) & (years.key("weight") > 0)
    whole = history.sum(lacking.astype(float)).values == 0
    sheet["average_experience_ratio"] = only_if(whole, r3(history.sum(years["weighted_ratio"])))

    sheet["combined_trend"] = _combined_trend(work, sheet)
    sheet["expected_trend_years"] = _years_since_revision(settings, sheet)
    growth = 1 + sheet["combined_trend"]
    net_growth = first_of(growth / (1 + sheet.lookup(work[OCN_TREND], "selected_trend")), growth)
    sheet["expected_experience_ratio"] = r3(net_growth ** sheet["expected_trend_years"])
    minimum = where(sheet["claims"] >= 1, work.setting("credibility.statewide_minimum"), 0.0)
    sheet["credibility"] = np.maximum(claim_credibility(work, sheet), minimum)
    sheet["credibility_weighted_ratio"] = r3(
        credibility_weighted(
            sheet["credibility"], sheet["average_experience_ratio"], sheet["expected_experience_ratio"]
        )
    )
    sheet["indicated_change"] = r3(sheet["credibility_weighted_ratio"] - 1)
    filed = work.setting("state.{state}.filed.{segment}.{coverage}.change", sheet)
    sheet["selected_change"] = where(frozen(settings, sheet), 0.0, first_of(filed, sheet["indicated_change"]))
    _note_thin_data(work, sheet, years.where(lacking))


def _combined_trend(work: AutoWork, sheet: Rows) -> Formula:
    trends, losses = by_coverage(work[LOSS_TREND]), by_coverage(work[TRENDED_LOSSES])
    by_losses = [
        sheet.group(rows, *COVER).mean(rows.lookup(trends, "annual_trend"), _unrounded(rows))
        for rows in (losses.where(accident_year=work.settings.latest_year), losses)
    ]
    kinds = sheet.group(trends, *COVER)
    equally = kinds.mean(trends["annual_trend"])
    combined = where(kinds.count() > 1, r3(first_of(*by_losses, equally)), equally)
    return only_if(kinds.complete(trends["annual_trend"]), combined)


def _years_since_revision(settings: AutoSettings, sheet: Rows) -> Formula:
    end = settings.effective_date
    since = [
        years_between(settings.state[state].prior_effective_date or end, end) for state in sheet.key("state")
    ]
    longest = trend_years(settings, np.array([settings.latest_year])).values
    how = "years from prior_effective_date to effective_date, at most the latest year's trend period"
    return stated(np.minimum(round_half_up(since, 3), longest), how)


def _note_thin_data(work: AutoWork, sheet: Rows, lacking: Rows) -> None:
    for state, segment, coverage in (
        sheet.where(is_missing(sheet["indicated_change"])).distinct(*COVER).to_numpy()
    ):
        years = lacking.where(state=state, segment=segment, coverage=coverage)
        bare = ", ".join(
            map(str, years.where(years["trended_aggregate_loss_cost"] <= 0).key("accident_year"))
        )
        cause = f"it has no aggregate loss cost in {bare}" if bare else "it has no loss trend"
        work.warn(
            f"{state} {segment} {coverage} has no indication, as {cause}. "
            "Its current loss costs are kept, unless a change is filed for it.",
            state,
        )
    claimless = sheet.where((sheet.key("claims") == 0) & ~is_missing(sheet["indicated_change"]))
    for state, segment, coverage in claimless.distinct(*COVER).to_numpy():
        work.warn(f"{state} {segment} {coverage} has no claims, so its indication is trend alone.", state)
