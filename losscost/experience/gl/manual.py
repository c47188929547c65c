"""The general liability manual, as the small tables that the queries join to records."""

import numpy as np
import pandas as pd

from losscost.errors import InputError
from losscost.reviews.gl.inputs import (
    CLASS_EXCEPTIONS,
    CLASS_PLAN,
    CURRENT_LOSS_COSTS,
    DEDUCTIBLE_DISCOUNTS,
    EXPOSURE_BASES,
    IMPLICIT_PACKAGE_FACTORS,
)
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, PREMISES
from losscost.reviews.inputs import Inputs
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import Table

UNGROUPED = "00"
"""The class group of a class that the manual gives none."""

_WHEN_ABSENT = {
    EXPOSURE_BASES: "every loss cost is taken to be per one unit of exposure, with no exposure trend",
    DEDUCTIBLE_DISCOUNTS: "policies with a deductible are extended at the full loss cost",
    IMPLICIT_PACKAGE_FACTORS: "package policies are extended at the monoline loss cost",
}


def manual_tables(inputs: Inputs) -> dict[str, pd.DataFrame]:
    for table in (CLASS_PLAN, CURRENT_LOSS_COSTS):
        if table.name not in inputs.tables:
            raise inputs.missing(table)
    plan = _with_coverage(_frame(inputs, CLASS_PLAN))
    plan["part"] = plan["part"].where(plan["segment"] == LOCAL_PRODUCTS, "")
    for coverage, code in plan.loc[
        plan.duplicated(["coverage", "class_code"]), ["coverage", "class_code"]
    ].to_numpy():
        raise InputError(
            f"{inputs.file(CLASS_PLAN)}: class {code} is in both segments of the coverage {coverage}, so its "
            "records could belong to either. Keep one row."
        )
    return {
        "gl_class_plan": plan,
        "gl_class_exceptions": _with_coverage(_frame(inputs, CLASS_EXCEPTIONS)),
        "gl_loss_costs": _frame(inputs, CURRENT_LOSS_COSTS),
        "gl_exposure_bases": _frame(inputs, EXPOSURE_BASES),
        "gl_deductible_discounts": _frame(inputs, DEDUCTIBLE_DISCOUNTS),
        "gl_package_factors": _frame(inputs, IMPLICIT_PACKAGE_FACTORS),
    }


def manual_notes(inputs: Inputs) -> list[str]:
    notes = [
        f"{table.path} is absent, so {effect}."
        for table, effect in _WHEN_ABSENT.items()
        if table.name not in inputs.tables
    ]
    plan, keys = _frame(inputs, CLASS_PLAN), CLASS_PLAN.key_names
    if ungrouped := int((plan["class_group"] == "").sum()):
        notes.append(f"{CLASS_PLAN.path}: {ungrouped} classes have no group, and are pooled as {UNGROUPED}.")
    if EXPOSURE_BASES.name in inputs.tables:
        rated = _frame(inputs, CURRENT_LOSS_COSTS)[keys].drop_duplicates()
        if unlisted := len(rated) - len(rated.merge(_frame(inputs, EXPOSURE_BASES), on=keys)):
            notes.append(
                f"{EXPOSURE_BASES.path} lacks {unlisted} classes, which take the base none and unit 1."
            )
    return notes


def _frame(inputs: Inputs, table: Table) -> pd.DataFrame:
    """With every declared column, and no rows if the table is absent."""
    frame = inputs.tables.get(table.name)
    return (Sheet.empty(table) if frame is None else Sheet(table, frame)).frame()


def _with_coverage(classes: pd.DataFrame) -> pd.DataFrame:
    coverage = np.where(classes["segment"].isin(PREMISES), "premises", "products")
    return classes.assign(coverage=coverage.astype(object))
