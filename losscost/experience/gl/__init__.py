"""General liability experience tables from records: one scan of premium and one of losses."""

from typing import Any, cast

from losscost.experience.built import Built
from losscost.experience.gl.manual import UNGROUPED, manual_notes, manual_tables
from losscost.experience.gl.series import FREQUENCY_YEARS, PREMIUM_YEARS, triangle_series
from losscost.records.history import History
from losscost.reviews.gl.inputs import BASE_LOSSES, LOSSES, TRIANGLES
from losscost.reviews.gl.keys import PREMISES
from losscost.reviews.gl.settings import TRIANGLE_YEARS, GlSettings
from losscost.reviews.inputs import Inputs
from losscost.reviews.tables import Table

LINES = ("gl",)
BINDS = (
    "states",
    "evaluation_date",
    "basic_limit",
    "development.alae_base_limit",
    "indication.year_weights",
    "relativities.years",
    "relativities.mc.variables",
    "classes.a_rated_class_groups",
)


def build(history: History, inputs: Inputs, wanted: list[Table]) -> Built:
    parameters = _parameters(cast(GlSettings, inputs.settings))
    history.query("gl/risks", parameters, manual_tables(inputs) | {"gl_series": triangle_series()})
    for sums in ("earned", "changes", "used", *(["triangle_changes"] if TRIANGLES in wanted else [])):
        history.query(f"gl/{sums}", parameters)

    built = Built(notes=manual_notes(inputs))
    for table in wanted:
        rows = history.query(f"gl/{(LOSSES if table is BASE_LOSSES else table).name}", parameters)
        built.tables[table.name] = rows[[column.name for column in (*table.keys, *table.columns)]]
    return built


def _parameters(settings: GlSettings) -> dict[str, Any]:
    fit = settings.relativities.mc
    by_territory = PREMISES if fit and "territory" in fit.variables else ("olt",)
    first_year = settings.factor_years.start
    return {
        "states": settings.states,
        "basic_limit": settings.basic_limit,
        "alae_base_limit": settings.development.alae_base_limit,
        "a_rated": settings.classes.a_rated_class_groups,
        "ungrouped": UNGROUPED,
        "by_territory": list(by_territory),
        "first_year": first_year,
        "first_relativity_year": settings.latest_years(settings.relativities.years).start,
        "first_frequency_year": settings.latest_years(FREQUENCY_YEARS).start,
        "first_premium_year": min(
            first_year, settings.latest_years(max(PREMIUM_YEARS, FREQUENCY_YEARS)).start
        ),
        "first_loss_year": settings.latest_years(TRIANGLE_YEARS).start,
    }
