"""Sharing the indication out by type of policy, class group and place."""

import numpy as np

from losscost.formulas import Formula, Operand, first_of, only_if
from losscost.methods.credibility import square_root_credibility
from losscost.methods.rounding import round_down
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.relativities.cells import summarise_cells
from losscost.reviews.common.relativities.fit import Fitter
from losscost.reviews.common.relativities.limits import analyse_within_limits, monoline, packages
from losscost.reviews.common.relativities.plan import Analysis, lay_out
from losscost.reviews.gl.classes.regions import at_fit
from losscost.reviews.gl.classes.tables import FIT_TABLES, RELATIVITIES, RELATIVITY_CELLS
from losscost.reviews.gl.inputs import CELLS, IMPLICIT_PACKAGE_FACTORS
from losscost.reviews.gl.keys import MONOLINE, PRODUCTS
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

INDICATED_PACKAGE_FACTORS = Table(
    "indicated_package_factors",
    "The implicit package factors that the relativities point to. The package review revises them.",
    IMPLICIT_PACKAGE_FACTORS.keys,
    (
        Column("current_factor", "factor", "The factor in force.", 3),
        Column("indicated_factor", "factor", "Times its relativity to monoline, within the limits.", 3),
    ),
)


def _limits(work: GlWork) -> tuple[Formula, Formula]:
    return work.setting("relativities.package_factor_limits.0"), work.setting(
        "relativities.package_factor_limits.1"
    )


@step("relativities", reads=[CELLS, IMPLICIT_PACKAGE_FACTORS], writes=list(FIT_TABLES))
def fit_relativities(work: GlWork) -> None:
    """Bailey's minimum bias separates the effects of type of policy, class group and place. Each relativity
    is pulled toward 1 by its credibility, and all are balanced so that the mean cell is 1. A type of policy
    whose package factor would leave its limits is held there and counts as monoline in a new fit."""
    settings = work.settings

    def credibility(levels: Rows) -> Operand:
        name = np.where(levels.has(variable="state"), "state_full_credibility", "full_credibility")
        standard = work.setting("relativities.{segment}.{standard}", levels.labelled(standard=name))
        return round_down(square_root_credibility(levels["volume"], standard), 3)

    analyses = {
        segment: Analysis(
            tuple(settings.relativities.fit(segment).variables),
            credibility,
            tolerance=settings.relativities.convergence,
        )
        for segment in settings.reviewed
    }
    summary = summarise_cells(work, RELATIVITY_CELLS, work[CELLS].where(segment=settings.reviewed), PRODUCTS)
    sheets = lay_out(work, FIT_TABLES, summary, analyses)
    levels, types = sheets[0], packages(sheets[0])
    current = types.lookup(work[IMPLICIT_PACKAGE_FACTORS], "factor", type_of_policy=types.key("level"))
    lowest, highest = _limits(work)
    analyse_within_limits(
        work,
        sheets,
        Fitter(work, summary, analyses),
        lambda rows: rows["balanced_relativity"] / monoline(rows, rows.sheet, "balanced_relativity"),
        (lowest / current, highest / current),
    )
    each = summary.each
    overall = summary.overall(each, "experience_ratio")
    each["cell_relativity"] = first_of(only_if(overall.values > 0, each["experience_ratio"] / overall), 1.0)
    summary.multiply_out(each, levels)


@step("relativities", reads=[IMPLICIT_PACKAGE_FACTORS, RELATIVITIES], writes=[INDICATED_PACKAGE_FACTORS])
def indicate_package_factors(work: GlWork) -> None:
    """A package factor moves by its type of policy's relativity to monoline, within limits. One without
    experience stays as it is."""
    settings, levels = work.settings, work[RELATIVITIES]
    manual = work[IMPLICIT_PACKAGE_FACTORS].where(
        region=[*settings.states, MULTISTATE], segment=settings.reviewed
    )
    manual = manual.without(type_of_policy=MONOLINE)
    sheet = work.sheet(INDICATED_PACKAGE_FACTORS, manual.distinct(*IMPLICIT_PACKAGE_FACTORS.key_names))
    sheet["current_factor"] = sheet.lookup(manual, "factor")
    rows = at_fit(sheet).labelled(variable="type_of_policy", level=sheet.key("type_of_policy"))
    ratio = rows.lookup(levels, "balanced_relativity") / monoline(rows, levels, "balanced_relativity")
    indicated = np.clip(sheet["current_factor"] * ratio, *_limits(work))
    sheet["indicated_factor"] = first_of(indicated, sheet["current_factor"])
