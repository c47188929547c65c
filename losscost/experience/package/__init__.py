"""A package review's property experience, from records. Its liability experience is the GL review's."""

from typing import cast

import pandas as pd

from losscost.experience.built import Built
from losscost.records.history import History
from losscost.reviews.inputs import Inputs
from losscost.reviews.package.inputs import CELLS, CURRENT_IMPLICIT_FACTORS
from losscost.reviews.package.keys import PROPERTY, SMOOTHED
from losscost.reviews.package.records.inputs import LOSS_COST_CHANGES, PROPERTY_CLASSES, PROPERTY_LOSS_COSTS
from losscost.reviews.package.settings import FITTED_TREND_RANGE, YEARS_ON_HAND, PackageSettings
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import Table

LINES = ("property",)
BINDS = (
    "evaluation_date",
    "effective_date",
    "experience_years",
    "group_1.large_loss_threshold",
    "group_2.base_deductible",
    "property_trend.group_1.loss",
    "property_trend.group_2.loss",
)

_MANUAL = {
    "package_implicit_factors": CURRENT_IMPLICIT_FACTORS,
    "package_loss_costs": PROPERTY_LOSS_COSTS,
    "package_classes": PROPERTY_CLASSES,
    "package_loss_cost_changes": LOSS_COST_CHANGES,
}
_WHEN_ABSENT = {
    CURRENT_IMPLICIT_FACTORS: "package policies are extended at the monoline loss cost",
    PROPERTY_CLASSES: "special causes and inland marine are each one class group",
    LOSS_COST_CHANGES: "inland marine premium is taken to be at today's level",
}


def build(history: History, inputs: Inputs, wanted: list[Table]) -> Built:
    settings = cast(PackageSettings, inputs.settings)
    tables = {name: _frame(inputs, table) for name, table in _MANUAL.items()}
    parameters = {"first_year": settings.evaluation_year - YEARS_ON_HAND + 1}
    history.query("package/sums", parameters, tables | {"package_years": _years(settings)})
    history.query("package/risks")

    built = Built()
    coverages = set(history.query("package/coverages")["coverage"])
    if coverages - {"inland_marine"} and not {PROPERTY_LOSS_COSTS.name, CELLS.name} & set(inputs.tables):
        raise inputs.missing(PROPERTY_LOSS_COSTS)
    for table, effect in _WHEN_ABSENT.items() if coverages else ():
        if table.name not in inputs.tables:
            built.notes.append(f"{table.path} is absent, so {effect}.")
    for table in wanted:
        built.tables[table.name] = history.query(f"package/{table.name}", parameters)
    return built


def _frame(inputs: Inputs, table: Table) -> pd.DataFrame:
    frame = inputs.tables.get(table.name)
    return (Sheet.empty(table) if frame is None else Sheet(table, frame)).frame()


def _years(settings: PackageSettings) -> pd.DataFrame:
    """The years that each coverage keeps, and the sizes past which an occurrence is listed on its own.

    The sizes allow for the selected trend and for any that could be fitted, since SQL cannot know a fitted
    one.
    """
    rows, latest = [], settings.evaluation_year
    for coverage in PROPERTY:
        selected = settings.by_key.get(f"property_trend.{coverage}.loss")
        trends = [*FITTED_TREND_RANGE, *([] if selected is None else [selected])]
        first = settings.first_year(coverage)
        for year in range(latest - YEARS_ON_HAND + 1 if coverage in SMOOTHED else first, latest + 1):
            factors = [(1 + trend) ** settings.trend_period(year) for trend in trends]
            large = settings.group_1.large_loss_threshold / max(factors)
            rows.append(
                (coverage, year, year >= first, large, settings.group_2.base_deductible / min(factors))
            )
    return pd.DataFrame(
        rows, columns=["coverage", "accident_year", "is_in_cells", "large_from", "small_below"]
    )
