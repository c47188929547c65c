"""Commercial auto's experience tables."""

from losscost.experience.auto.manual import manual_frames
from losscost.experience.auto.summaries import left_out, summaries, triangles
from losscost.experience.auto.trend_data import first_trend_day, trend_tables
from losscost.experience.built import Built
from losscost.records import History
from losscost.reviews.auto.rating_factors import FACTOR_TABLES
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.inputs import Inputs
from losscost.reviews.tables import Table

LINES = ("auto",)
BINDS = (
    "states",
    "basic_limit",
    "latest_accident_year",
    "experience_years",
    "state.*.bi_group",
    "development.last_age",
    "trend.excluded_states",
    "trend.deductibles",
    "trend.waived_deductible_codes",
    "trend.points",
    "wind_water.type_of_loss_codes",
    "wind_water.first_year",
)


def build(history: History, inputs: Inputs, wanted: list[Table]) -> Built:
    settings = inputs.settings
    assert isinstance(settings, AutoSettings)
    frames = manual_frames(inputs, settings)
    first_day = min(settings.year_start(settings.years[0]), first_trend_day(settings))
    exposure = history.query("auto/exposure", {"first_day": first_day}, frames)
    losses = history.query("auto/losses", {"basic_limit": settings.basic_limit})
    tables = summaries(settings, exposure, losses) | trend_tables(history, settings)
    tables |= {
        "triangles": triangles(history, settings, frames["classes"]),
        "left_out": left_out(history, settings),
    }

    absent = ", ".join(table.path for table in FACTOR_TABLES if table.name not in inputs.tables)
    return Built(
        tables, [f"Every factor of {absent} is 1, as the review has no such table."] if absent else []
    )
