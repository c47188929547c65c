"""How often losses occur for each dollar of loss cost."""

import numpy as np

from losscost.formulas import Formula, first_of, only_if, r2, where
from losscost.methods.trend import trend_factor
from losscost.reviews.common.keys import ACCIDENT_YEAR, MULTISTATE
from losscost.reviews.gl.development_tables import DEVELOPMENT, premium_to_ultimate, to_ultimate
from losscost.reviews.gl.inputs import AGGREGATE, MULTISTATE_LOSS_COSTS, PRICE_INDICES, TRIANGLES
from losscost.reviews.gl.keys import NO_BASE, OCCURRENCE_MEASURE, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.trend import EXPOSURE_TREND, year_quarters
from losscost.reviews.gl.triangle_layout import valued_cells
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_YEAR = ("segment", "accident_year")

FREQUENCY_BASE = Table(
    "frequency_base",
    "Multistate aggregate loss costs at one price level, so that inflation does not read as fewer claims.",
    MULTISTATE_LOSS_COSTS.keys,
    (
        AGGREGATE,
        Column("exposure_development", "ratio", "For audits still to come.", 3),
        Column("price_factor", "ratio", "To the prices of the latest accident year.", 3),
        Column("restated_loss_cost", "dollars", "The product of the three."),
    ),
)
FREQUENCY_EXPERIENCE = Table(
    "frequency_experience",
    "Multistate occurrences of all loss types and both deductible bases, and the loss costs behind them.",
    (SEGMENT, ACCIDENT_YEAR),
    (
        Column("aggregate_loss_cost", "dollars", "Developed, at the latest year's prices."),
        Column("ultimate_occurrences", "count", "Occurrences with an incurred loss, developed."),
    ),
)
FREQUENCY = Table(
    "frequency",
    "Frequency by year. It informs the selections, and goes no further.",
    (SEGMENT, ACCIDENT_YEAR),
    (Column("frequency", "ratio", "Occurrences per million dollars of aggregate loss cost.", 2),),
)


@step(
    "trend",
    reads=[MULTISTATE_LOSS_COSTS, TRIANGLES, DEVELOPMENT, PRICE_INDICES, EXPOSURE_TREND],
    writes=[FREQUENCY_BASE, FREQUENCY_EXPERIENCE, FREQUENCY],
)
def watch_frequency(work: GlWork) -> None:
    """Developed occurrences are set against aggregate loss costs at today's rates and one level of prices.
    Frequency moves in cycles, so it is shown year by year and never fitted."""
    settings, reported = work.settings, work[MULTISTATE_LOSS_COSTS]
    valued = reported.where(
        reported.key("accident_year") <= settings.evaluation_year, segment=settings.reviewed
    )
    base = work.sheet(FREQUENCY_BASE, valued.distinct(*FREQUENCY_BASE.key_names))
    base["aggregate_loss_cost"] = base.lookup(reported, "aggregate_loss_cost")
    base["exposure_development"] = premium_to_ultimate(work, base.labelled(region=MULTISTATE))
    base["price_factor"] = _to_latest_prices(work, base)
    base["restated_loss_cost"] = (
        base["aggregate_loss_cost"] * base["exposure_development"] * base["price_factor"]
    )

    years = work.sheet(FREQUENCY_EXPERIENCE, base.distinct(*_YEAR), given_rows=True)
    bases, restated = years.group(base, *_YEAR), base["restated_loss_cost"]
    years["aggregate_loss_cost"] = only_if(bases.complete(restated), bases.sum(restated))
    latest = years.labelled(
        region=MULTISTATE, loss_type=ALL, deductible_basis=ALL, measure=OCCURRENCE_MEASURE
    )
    counts = latest.lookup(
        valued_cells(work, diagonals=1), "value", age=settings.age(years.key("accident_year"))
    )
    years["ultimate_occurrences"] = counts * to_ultimate(work, latest, OCCURRENCE_MEASURE)

    sheet = work.sheet(FREQUENCY, years.distinct(*_YEAR))
    occurrences, volume = (
        sheet.lookup(years, name) for name in ("ultimate_occurrences", "aggregate_loss_cost")
    )
    sheet["frequency"] = r2(1_000_000 * occurrences / volume)


def _to_latest_prices(work: GlWork, rows: Rows) -> Formula:
    """By the index. A blend, or a year before the index begins, goes by the series' annual trend."""
    settings, years = work.settings, rows.key("accident_year")
    rows = rows.labelled(series=rows.key("exposure_base"))
    quarters = np.array(list(map(str, year_quarters(settings, years))), dtype=object)
    latest = rows.lookup(work[EXPOSURE_TREND], "index", accident_year=settings.evaluation_year)
    by_index = latest / rows.lookup(work[PRICE_INDICES], "value", period_end=quarters)
    annual = rows.lookup(work[EXPOSURE_TREND], "annual_trend", accident_year=settings.years[0])
    by_trend = trend_factor(annual, settings.evaluation_year - years)
    return where(rows.has(exposure_base=NO_BASE), 1.0, first_of(by_index, by_trend))
