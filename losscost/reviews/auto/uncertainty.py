"""How sure the statewide indications are."""

import numpy as np

from losscost.formulas import first_of
from losscost.formulas.formula import Values
from losscost.methods.arrays import divide
from losscost.reviews.auto import development, indication, losses, trend
from losscost.reviews.auto.development import DEVELOPMENT, LINK_RATIOS, last_age
from losscost.reviews.auto.expense import EXPENSE_FACTORS
from losscost.reviews.auto.indication import COVER, STATEWIDE_EXPERIENCE, STATEWIDE_INDICATION
from losscost.reviews.auto.keys import COVERAGE, COVERAGES, LIABILITY, LOSS_TYPE, SEGMENT, SEGMENTS
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.auto.summary import CHANGE_SUMMARY
from losscost.reviews.auto.trend import LOSS_TREND, OCN_TREND
from losscost.reviews.auto.trend_fits import TREND_FITS
from losscost.reviews.auto.wind_water import WIND_WATER
from losscost.reviews.common.keys import STATE
from losscost.reviews.common.uncertainty.intervals import Evidence, fill_intervals, mean_error, volume_shares
from losscost.reviews.common.uncertainty.moves import Moves, Selection
from losscost.reviews.common.uncertainty.scenarios import Scenarios, tables_of
from losscost.reviews.common.uncertainty.tables import interval_table, sensitivity_table
from losscost.reviews.rows import Rows
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column

_CLAIM_VARIANCE = {"liability": 4.0, "otc": 4.0, "collision": 2.5}
"""1 plus the squared coefficient of variation of a claim, before the years' own scatter is seen."""
_OVERLAP = 2.0
"""Trend points share their quarters, so a fit's error is about twice what its R squared implies."""
_STEPS = (
    development.develop_to_ultimate,
    trend.weigh_liability_severity,
    trend.select_trends,
    losses.develop_and_trend_losses,
    indication.compare_losses_with_loss_costs,
    indication.indicate_statewide_changes,
)
_HELD = [(DEVELOPMENT, column) for column in ("average_link_ratio", "credibility")]

INDICATION_INTERVAL = interval_table(
    "A 90% interval for the change that each coverage truly needs, and for each state as a whole.",
    STATE,
    SEGMENT,
    COVERAGE,
)
SENSITIVITY = sensitivity_table(
    ("severity_trend", "ocn_trend", "expense_factor", "first_link", "tail", "full_credibility"),
    SEGMENT,
    Column(
        "loss_type",
        "code",
        "A loss type, or both of `physical_damage`.",
        levels=(*LOSS_TYPE.levels, "physical_damage"),
    ),
)


@step("uncertainty", reads=tables_of(_STEPS, CHANGE_SUMMARY), writes=[INDICATION_INTERVAL, SENSITIVITY])
def measure_uncertainty(work: AutoWork) -> None:
    """An indication is an estimate. Chance in the claims, the link ratios, the trend and the expected ratio
    each add an error, and seeded draws of the four give the range that holds the change truly needed nine
    times in ten. Moving one selection at a time shows which of them matter."""
    rows = work[STATEWIDE_INDICATION]
    if not work.settings.uncertainty.enabled or not len(rows):
        return
    scenarios = Scenarios(work, _STEPS, _HELD)
    moves = _moves(work, scenarios)
    _shift_by_errors(work, scenarios)
    effects = scenarios.effects(rows, "indicated_change")

    volume, shares = rows.lookup(work[CHANGE_SUMMARY], "aggregate_loss_cost").values, {}
    for state in dict.fromkeys(rows.key("state")):
        shares[state], own = np.zeros(len(rows)), rows.has(state=state)
        shares[state][own] = volume_shares(volume[own])
    moves.tabulate(SENSITIVITY, effects, shares, work[CHANGE_SUMMARY])

    years = work[STATEWIDE_EXPERIENCE]
    periods = losses.trend_years(work.settings, years.key("accident_year"))
    evidence = Evidence(
        rows,
        years.labelled(volume=years.key("trended_aggregate_loss_cost"), trend_years=periods.values),
        complement_years=rows.key("expected_trend_years"),
        claim_variance=np.array([_CLAIM_VARIANCE[coverage] for coverage in rows.key("coverage")]),
        effects=effects,
        storm_error=_storm_error(work, rows),
    )
    layout = rows.distinct(*COVER)
    sheet = work.sheet(INDICATION_INTERVAL, layout, layout.assign(segment=ALL, coverage=ALL))
    sheet["indicated_change"] = first_of(
        sheet.lookup(rows, "indicated_change"), sheet.lookup(work[CHANGE_SUMMARY], "indicated_change")
    )
    fill_intervals(work, sheet, evidence, shares)


def _moves(work: AutoWork, scenarios: Scenarios) -> Moves:
    moves, trends, links = Moves(work, scenarios), work[LOSS_TREND], work[DEVELOPMENT]
    for segment, kind in trends.distinct("segment", "loss_type").to_numpy():
        rows = trends.where(segment=segment, loss_type=kind)
        moves.cells(Selection("severity_trend", segment, kind), rows, "selected_severity_trend")
    for group in work[EXPENSE_FACTORS].key("expense_group"):
        rows = work[EXPENSE_FACTORS].where(expense_group=group)
        moves.cells(Selection("expense_factor", loss_type=group), rows, "selected_factor")
    first = links.where(age=FIRST_AGE)
    tails = links.where(links.key("age") == last_age(work.settings, links), loss_type=LIABILITY)
    tails = tails.without(region=work.settings.states)
    for kind in LOSS_TYPE.levels:
        moves.cells(Selection("ocn_trend", ALL, kind), work[OCN_TREND].where(coverage=kind), "selected_trend")
        moves.cells(Selection("first_link", ALL, kind), first.where(loss_type=kind), "average_link_ratio")
        moves.cells(Selection("tail", ALL, kind), tails.where(loss_type=kind), "factor_to_ultimate")
    standards = (f"credibility.{segment}.{coverage}.full" for segment in SEGMENTS for coverage in COVERAGES)
    moves.settings(Selection("full_credibility"), standards)
    return moves


def _shift_by_errors(work: AutoWork, scenarios: Scenarios) -> None:
    """Each average link and each fit by its standard error. Those that meet in one indication are apart."""
    links, ratios, states = work[DEVELOPMENT], work[LINK_RATIOS], work.settings.states
    history = links.group(ratios, *DEVELOPMENT.key_names)
    latest = history.latest(work.settings.development.latest_ratios, ratios["link_ratio"])
    errors = mean_error(latest, ratios["link_ratio"], links["average_link_ratio"] - 1)
    keys = zip(links.has(region=states), links.key("loss_type"), links.key("age"), strict=True)
    scenarios.shift((("development", *key) for key in keys), links, "average_link_ratio", errors)

    every = work[TREND_FITS]
    fits = every.where((every.key("points") > 2) & (every.key("r_squared") > 0))
    unexplained = np.maximum(1 / fits.key("r_squared") - 1, 0.0) / (fits.key("points") - 2)
    errors = _OVERLAP * np.abs(fits.key("slope")) * np.sqrt(unexplained)
    keys = zip(fits.has(region=states), fits.key("loss_type"), fits.key("measure"), strict=True)
    scenarios.shift((("trend", *key) for key in keys), fits, "annual_change", errors)


def _storm_error(work: AutoWork, rows: Rows) -> Values:
    """The long-run normal is the mean of a few stormy and quiet years, and its error is in every year."""
    years = work[WIND_WATER].without(accident_year=ALL).labelled(coverage="otc")
    history, ratio = rows.group(years, *COVER), years["wind_water_ratio"]
    return np.asarray(np.nan_to_num(divide(mean_error(history, ratio), 1 + history.mean(ratio).values)))
