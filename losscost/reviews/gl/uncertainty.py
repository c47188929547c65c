"""How sure the overall indications are."""

import numpy as np

from losscost.formulas import first_of, is_missing, r3
from losscost.formulas.formula import Values
from losscost.reviews.common.keys import MULTISTATE, REGION
from losscost.reviews.common.uncertainty.intervals import Evidence, fill_intervals, mean_error, volume_shares
from losscost.reviews.common.uncertainty.moves import Moves, Selection
from losscost.reviews.common.uncertainty.scenarios import Scenarios, tables_of
from losscost.reviews.common.uncertainty.tables import interval_table, sensitivity_table
from losscost.reviews.gl import alae, development, indication, loss_costs, losses, net_trend, trend, ultimates
from losscost.reviews.gl.alae import ALAE_DEVELOPMENT, ALAE_SHARES
from losscost.reviews.gl.classes.summary import CHANGE_SUMMARY
from losscost.reviews.gl.development_tables import DEVELOPMENT, LINK_RATIOS
from losscost.reviews.gl.expense import ULAE
from losscost.reviews.gl.indication import EXPERIENCE_RATIOS, STATEWIDE_INDICATION
from losscost.reviews.gl.keys import (
    BASE_INDEMNITY,
    COMPLETED_OPERATIONS,
    INCURRED_ALAE,
    INCURRED_INDEMNITY,
    LOSS_TYPE,
    PREMISES,
    PREMIUM,
    SEGMENT,
    SEGMENTS,
    by_segment,
)
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.trend import EXPOSURE_TREND, TREND_PERIODS
from losscost.reviews.rows import Rows, cross
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL

_CLAIM_VARIANCE = 4.5
"""1 plus the squared coefficient of variation of an occurrence, before the years' own scatter is seen."""
_INDEMNITY = (INCURRED_INDEMNITY, BASE_INDEMNITY)
_STEPS = (
    development.develop_triangles,
    alae.develop_alae,
    ultimates.develop_losses,
    trend.trend_losses,
    loss_costs.average_exposure_factors,
    loss_costs.trend_loss_costs,
    losses.develop_and_trend_losses,
    net_trend.net_the_trends,
    indication.compare_losses_with_loss_costs,
    indication.indicate_changes,
)
_HELD = [(DEVELOPMENT, "link_ratio"), (DEVELOPMENT, "credibility"), (ALAE_DEVELOPMENT, "best_3_of_5")]

INDICATION_INTERVAL = interval_table(
    "A 90% interval for the change that monoline and package loss costs truly need together. "
    "A state's row `all` has every segment, at the state's own volume.",
    REGION,
    SEGMENT,
)
SENSITIVITY = sensitivity_table(
    ("severity_trend", "frequency_trend", "exposure_trend", "ulae", "first_link", "tail", "full_credibility"),
    SEGMENT,
    LOSS_TYPE,
)


@step("uncertainty", reads=tables_of(_STEPS, CHANGE_SUMMARY), writes=[INDICATION_INTERVAL, SENSITIVITY])
def measure_uncertainty(work: GlWork) -> None:
    """An indication is an estimate. Chance in the claims, the link ratios, the trend and the expected ratio
    each add an error, and seeded draws of the four give the range that holds the change truly needed nine
    times in ten. Moving one selection at a time, with the relativities held, shows which of them matter."""
    if not work.settings.uncertainty.enabled:
        return
    rows, scenarios = work[STATEWIDE_INDICATION], Scenarios(work, _STEPS, _HELD)
    moves = _moves(work, scenarios)
    _shift_by_errors(work, scenarios)
    effects = scenarios.effects(rows, "indicated_change")

    parts = work[CHANGE_SUMMARY].where(segment=SEGMENTS)
    parts = parts.labelled(region=np.where(parts.has(segment=PREMISES), parts.key("state"), MULTISTATE))
    multiline = parts.lookup(rows, "indicated_change")
    monoline = first_of((1 + parts["indicated_change"]) / (1 + multiline), 0.0)
    moves.tabulate(SENSITIVITY, effects, _shares(parts, rows, monoline.values), work[CHANGE_SUMMARY])

    years = work[EXPERIENCE_RATIOS]
    years_seen = years.labelled(
        weight=years.key("year_weight"),
        claims=years.key("occurrences"),
        volume=years.key("aggregate_loss_cost"),
        trend_years=years.lookup(work[TREND_PERIODS], "years").values,
    )
    periods = np.nan_to_num(rows.key("trend_period"))
    evidence = Evidence(rows, years_seen, periods, np.full(len(rows), _CLAIM_VARIANCE), effects)
    layout = rows.distinct("region", "segment"), cross(region=work.settings.states, segment=[ALL])
    sheet = work.sheet(INDICATION_INTERVAL, *layout)
    members = sheet.labelled(state=sheet.key("region")).group(parts, "state")
    overall = members.mean(multiline, np.maximum(parts["latest_aggregate_loss_cost"], 0.0))
    sheet["indicated_change"] = first_of(
        sheet.lookup(rows, "indicated_change"), r3(first_of(overall, members.mean(multiline)))
    )
    fill_intervals(work, sheet, evidence, _shares(parts, rows, np.ones(len(parts))))


def _shares(parts: Rows, rows: Rows, factors: Values) -> dict[str, Values]:
    """By state, each indication's share of the state's volume, times a factor."""
    shares, places, volume = {}, parts.find(rows), parts.key("latest_aggregate_loss_cost")
    for state in dict.fromkeys(parts.key("state")):
        shares[state], own = np.zeros(len(rows)), parts.has(state=state)
        shares[state][places[own]] = volume_shares(volume[own]) * factors[own]
    return shares


def _moves(work: GlWork, scenarios: Scenarios) -> Moves:
    moves, segments = Moves(work, scenarios), work.settings.segments
    links = by_segment(work[DEVELOPMENT].where(measure=_INDEMNITY))
    first, pooled = links.where(age=FIRST_AGE), work[DEVELOPMENT].where(measure=_INDEMNITY, region=MULTISTATE)
    for name, segment in segments.items():
        for kind in segment.severity_trend:
            key = f"segments.{name}.severity_trend.{kind}"
            moves.settings(Selection("severity_trend", name, kind), [key])
        moves.settings(Selection("frequency_trend", name), [f"segments.{name}.frequency_trend"])
        moves.cells(Selection("first_link", name), first.where(segment=name), "link_ratio")
    tails = pooled.where(is_missing(pooled.lookup(pooled, "age", age=pooled.key("age") + 12)))
    moves.cells(Selection("tail"), tails, "link_ratio")
    moves.cells(Selection("exposure_trend"), work[EXPOSURE_TREND], "annual_trend")
    moves.cells(Selection("ulae"), work[ULAE].where(calendar_year=ALL), "ulae_factor")
    moves.settings(Selection("full_credibility"), (f"segments.{name}.full_credibility" for name in segments))
    return moves


def _shift_by_errors(work: GlWork, scenarios: Scenarios) -> None:
    """Each average by its standard error. Indemnity and ALAE of one age err together: the claims are one."""
    ratios, shares, increments = work[LINK_RATIOS], work[ALAE_SHARES], work[ALAE_DEVELOPMENT]
    links = work[DEVELOPMENT].where(measure=(*_INDEMNITY, INCURRED_ALAE, PREMIUM))
    for rows, column, members, values, none in (
        (links, "link_ratio", ratios, ratios["link_ratio"], 1),
        (increments, "best_3_of_5", shares, shares["share"], 0),
    ):
        errors = mean_error(rows.group(members, *rows.sheet.table.key_names), values, rows[column] - none)
        apart = rows.has(region=MULTISTATE), rows.has(segment=COMPLETED_OPERATIONS)
        keys = zip(*apart, rows.key("loss_type"), rows.key("age"), strict=True)
        scenarios.shift((("development", *key) for key in keys), rows, column, errors)
