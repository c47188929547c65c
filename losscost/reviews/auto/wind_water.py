"""Statewide wind and water."""

from losscost.formulas import Formula, first_of, only_if, r0, r3
from losscost.reviews.auto.inputs import LOSSES
from losscost.reviews.auto.keys import SEGMENT
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.common.keys import ACCIDENT_YEAR, STATE
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

STORM_COLUMNS = (
    Column("losses", "dollars", "All `otc` losses."),
    Column("wind_water_losses", "dollars", "Those from wind and water."),
    Column("other_losses", "dollars", "The rest."),
    Column(
        "wind_water_ratio", "ratio", "Wind and water over the rest. A row `all` has the long-run normal.", 3
    ),
)
WIND_WATER = Table(
    "wind_water",
    "Each year's wind and water losses, replaced by a long-run normal amount.",
    (STATE, SEGMENT, ACCIDENT_YEAR.or_all()),
    (
        *STORM_COLUMNS,
        Column("variation", "ratio", "The normal ratio less the year's.", 3),
        Column("adjustment", "dollars", "Other losses times the variation."),
        Column("adjusted_losses", "dollars", "Losses with the adjustment."),
    ),
)


def storm_history(work: AutoWork, losses: Rows) -> Rows:
    """The `otc` rows of the long-run period."""
    settings = work.settings
    years = range(settings.wind_water.first_year, settings.latest_year + 1)
    return losses.where(state=settings.states, loss_type="otc", accident_year=years)


def split_storms(years: Rows, history: Rows) -> Formula:
    """Fill the columns above, and return the ratio."""
    years["losses"] = years.lookup(history, "losses", loss_type="otc")
    years["wind_water_losses"] = first_of(years.lookup(history, "wind_water_losses", loss_type="otc"), 0.0)
    years["other_losses"] = years["losses"] - years["wind_water_losses"]
    other = years["other_losses"]
    years["wind_water_ratio"] = only_if(other.values > 0, r3(years["wind_water_losses"] / other))
    return years["wind_water_ratio"]


@step("wind_water", reads=[LOSSES], writes=[WIND_WATER])
def smooth_wind_and_water(work: AutoWork) -> None:
    """Storms are too erratic to take at face value. Each year keeps its other comprehensive losses, and gets
    the long-run average ratio of wind and water on top of them."""
    history = storm_history(work, work[LOSSES])
    totals = cross(history.distinct("state", "segment"), accident_year=[ALL])
    sheet = work.sheet(WIND_WATER, history.distinct(*WIND_WATER.key_names), totals)
    years, normal = sheet.without(accident_year=ALL), sheet.where(accident_year=ALL)
    ratio = split_storms(years, history)
    normal["wind_water_ratio"] = first_of(r3(normal.group(years, "state", "segment").mean(ratio)), 0.0)
    years["variation"] = r3(years.lookup(normal, "wind_water_ratio", accident_year=ALL) - ratio)
    years["adjustment"] = first_of(
        r0(years["other_losses"] * years["variation"]), -years["wind_water_losses"]
    )
    years["adjusted_losses"] = years["losses"] + years["adjustment"]
