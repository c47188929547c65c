"""Spreading the statewide change over territories."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, r0, r2, r3, where
from losscost.methods.credibility import credibility_weighted
from losscost.reviews.auto.credibility import claim_credibility
from losscost.reviews.auto.indication import COVER, STATEWIDE_EXPERIENCE, STATEWIDE_INDICATION, frozen
from losscost.reviews.auto.inputs import (
    CURRENT_LOSS_COSTS,
    TERRITORIES,
    TERRITORY_LOSSES,
    TERRITORY_YEARS,
    reviewed,
)
from losscost.reviews.auto.keys import by_coverage
from losscost.reviews.auto.losses import TRENDED_LOSSES
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.auto.territory_wind_water import TERRITORY_WIND_WATER
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_PLACE = (*COVER, "territory")

TERRITORY_TRENDED_LOSSES = Table(
    "territory_trended_losses",
    "Each territory's losses under the statewide factors.",
    TERRITORY_LOSSES.keys,
    (
        Column("losses", "dollars", "As reported; for `otc`, adjusted for wind and water."),
        Column("trended_losses", "dollars", "With expense, development and trend."),
    ),
)
TERRITORY_INDICATION = Table(
    "territory_indication",
    "Each territory's share of the statewide change, and its revised loss cost.",
    TERRITORIES.keys,
    (
        Column("earned_car_years", "count", "In the latest year."),
        Column("claims", "count", "Over the experience years."),
        Column("underlying_loss_cost", "number", "What today's loss costs collect per car year.", 2),
        Column("experience_loss_cost", "number", "Trended losses per car year.", 2),
        Column("experience_ratio", "ratio", "Experience over underlying loss cost.", 3),
        Column("credibility", "weight", "From the claims.", 2),
        Column("formula_ratio", "ratio", "The ratio, weighted with the statewide one.", 3),
        Column("index_to_state", "factor", "The formula ratio over its statewide mean.", 3, optional=True),
        Column("current_loss_cost", "dollars", "Today's base loss cost."),
        Column("indicated_loss_cost", "dollars", "Times the index and the indicated statewide change."),
        Column("selected_loss_cost", "dollars", "Times the index and the filed statewide change."),
        Column("selected_change", "change", "Selected over current.", 3),
    ),
)


@step(
    "territories",
    reads=[TERRITORY_LOSSES, TERRITORY_WIND_WATER, TRENDED_LOSSES],
    writes=[TERRITORY_TRENDED_LOSSES],
)
def trend_territory_losses(work: AutoWork) -> None:
    """A territory's losses take the statewide expense, development and trend factors of their year."""
    reported, storms = work[TERRITORY_LOSSES], work[TERRITORY_WIND_WATER]
    statewide, keys = work[TRENDED_LOSSES], TERRITORY_LOSSES.key_names
    rows = [rows.where(rows.find(statewide) >= 0) for rows in (reported, storms.labelled(loss_type="otc"))]
    sheet = work.sheet(TERRITORY_TRENDED_LOSSES, *(part.distinct(*keys) for part in rows))
    adjusted = only_if(sheet.has(loss_type="otc"), sheet.lookup(storms, "adjusted_losses"))
    sheet["losses"] = first_of(adjusted, sheet.lookup(reported, "losses"))
    lae, development, trend = (
        sheet.lookup(statewide, factor) for factor in ("lae_factor", "development_factor", "trend_factor")
    )
    sheet["trended_losses"] = sheet["losses"] * lae * development * trend


@step(
    "territories",
    reads=[
        CURRENT_LOSS_COSTS,
        TERRITORIES,
        TERRITORY_YEARS,
        TERRITORY_WIND_WATER,
        TERRITORY_TRENDED_LOSSES,
        STATEWIDE_EXPERIENCE,
        STATEWIDE_INDICATION,
    ],
    writes=[TERRITORY_INDICATION],
)
def spread_over_territories(work: AutoWork) -> None:
    """A territory's experience ratio is weighted with the state's, by its claims. Its index to the state then
    moves its loss cost further or less far than the statewide change. There is no cap."""
    manual = reviewed(work)
    sheet = work.sheet(
        TERRITORY_INDICATION, manual.distinct(*_PLACE), cross(manual.distinct(*COVER), territory=[ALL])
    )
    each, state = sheet.without(territory=ALL), sheet.where(territory=ALL)
    _measure_experience(work, each)
    members, car_years = state.group(each, *COVER), each["earned_car_years"]
    for column in ("earned_car_years", "claims"):
        state[column] = members.sum(each[column])
    for column in ("underlying_loss_cost", "experience_loss_cost"):
        state[column] = r2(members.mean(each[column], car_years))
    sheet["experience_ratio"] = r3(sheet["experience_loss_cost"] / sheet["underlying_loss_cost"])

    own, statewide = each["experience_ratio"], each.lookup(state, "experience_ratio", territory=ALL)
    each["credibility"] = where(is_missing(own), 0.0, claim_credibility(work, each))
    each["formula_ratio"] = first_of(r3(credibility_weighted(each["credibility"], own, statewide)), statewide)
    state["formula_ratio"] = r3(members.mean(each["formula_ratio"], car_years * each["underlying_loss_cost"]))
    index = r3(each["formula_ratio"] / each.lookup(state, "formula_ratio", territory=ALL))
    each["index_to_state"] = first_of(index, 1.0)
    for code, segment, coverage in (
        state.where(is_missing(state["formula_ratio"])).distinct(*COVER).to_numpy()
    ):
        work.note(f"{code} {segment} {coverage} has no experience by territory, so every index is 1.", code)

    each["current_loss_cost"] = each.group(manual, *_PLACE).sum(manual["loss_cost"])
    current, changes = each["current_loss_cost"], work[STATEWIDE_INDICATION]

    def moved(change: str) -> Formula:
        return r0(current * r3(each["index_to_state"] * (1 + each.lookup(changes, change))))

    each["indicated_loss_cost"] = moved("indicated_change")
    kept = frozen(work.settings, changes)[each.find(changes)]
    each["selected_loss_cost"] = where(kept, current, moved("selected_change"))
    each["selected_change"] = r3(each["selected_loss_cost"] / current - 1)


def _measure_experience(work: AutoWork, each: Rows) -> None:
    settings, territories, years = work.settings, work[TERRITORIES], work[TERRITORY_YEARS]
    each["earned_car_years"] = first_of(each.lookup(territories, "earned_car_years"), 0.0)
    storms = work[TERRITORY_WIND_WATER].labelled(coverage="otc")
    adjusted, counts = each.group(storms, *_PLACE), storms["adjusted_claims"]
    reported = first_of(each.lookup(territories, "claims"), 0.0)
    each["claims"] = where(adjusted.complete(counts), adjusted.sum(counts), reported)
    unpriced = territories.where(np.isin(np.arange(len(territories)), each.find(territories), invert=True))
    for name in unpriced.where(unpriced.group(each, *COVER).count() > 0).without(territory=ALL).names():
        work.warn(f"{TERRITORIES.path}: {name} has no current loss cost, and is left out.", name[:2])

    latest = each.labelled(accident_year=settings.latest_year)
    aggregate, car_years = latest.lookup(years, "aggregate_loss_cost"), each["earned_car_years"]
    trended = first_of(aggregate * latest.lookup(work[STATEWIDE_EXPERIENCE], "ocn_factor"), aggregate)
    each["underlying_loss_cost"] = only_if(car_years.values > 0, r2(trended / car_years))

    losses, period = by_coverage(work[TERRITORY_TRENDED_LOSSES]), years.where(accident_year=settings.years)
    exposure = each.group(period, *_PLACE).sum(period["earned_car_years"])
    known = each.group(losses, *COVER).complete(losses["trended_losses"]) & (exposure.values > 0)
    each["experience_loss_cost"] = only_if(
        known, r2(each.group(losses, *_PLACE).sum(losses["trended_losses"]) / exposure)
    )
