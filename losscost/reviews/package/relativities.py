"""How each package type's experience compares with monoline, coverage by coverage."""

import numpy as np

from losscost.formulas import Formula, Operand, first_of, is_missing, only_if, r3, where
from losscost.methods.credibility import buhlmann_credibility, square_root_credibility
from losscost.methods.rounding import round_down
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.relativities.cells import CellSummary, summarise_cells
from losscost.reviews.common.relativities.fit import Fitter
from losscost.reviews.common.relativities.limits import analyse_within_limits, monoline, packages
from losscost.reviews.common.relativities.plan import Analysis, lay_out
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.package.borrowed import GL_RELATIVITIES
from losscost.reviews.package.cells import REVIEWED_CELLS, WEIGHTED_COLUMNS
from losscost.reviews.package.group_2 import analyse_group_2, group_2_levels
from losscost.reviews.package.inputs import CURRENT_IMPLICIT_FACTORS
from losscost.reviews.package.keys import ALL_PACKAGES, FITTED_ONCE, LIABILITY, at_level
from losscost.reviews.package.settings import PackageWork, implicit_limits
from losscost.reviews.package.tables import FIT_TABLES, GROUP_2_AVERAGES, RELATIVITIES, RELATIVITY_CELLS
from losscost.reviews.rows import Rows, cross
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL

_VARIABLES = {
    "group_1": ("territory",),
    "special_causes": ("class_group",),
    "inland_marine": ("class_group",),
    "olt": ("class_group", "territory"),
    "mc": ("class_group",),
    "products": ("class_group",),
    "local_products": ("class_group", "state"),
}
"""Besides the type of policy."""


def _analyses(work: PackageWork) -> dict[str, Analysis]:
    def standard(levels: Rows) -> Formula:
        if "inland_marine" not in work.settings.credibility:
            marine = levels.has(coverage="inland_marine")
            variables = np.where(
                marine & levels.has(variable="class_group"), "territory", levels.key("variable")
            )
            levels = levels.labelled(
                coverage=np.where(marine, "group_1", levels.key("coverage")), variable=variables
            )
        work.required_setting("credibility.{coverage}.{variable}", levels.where(levels.key("fitted")))
        return work.setting("credibility.{coverage}.{variable}", levels)

    def by_occurrences(levels: Rows) -> Operand:
        return round_down(square_root_credibility(levels["volume"], standard(levels)), 3)

    def by_volume(levels: Rows) -> Operand:
        return r3(buhlmann_credibility(levels["volume"], standard(levels)))

    return {
        coverage: Analysis(
            ("type_of_policy", *others),
            by_occurrences if coverage in LIABILITY else by_volume,
            least_squares=coverage not in LIABILITY,
            ratio="weighted_experience_ratio" if coverage == "special_causes" else "experience_ratio",
            rounds_formula=True,
            dispensable=others,
            refits=coverage != "local_products",
        )
        for coverage, others in _VARIABLES.items()
    }


@step(
    "relativities",
    reads=[REVIEWED_CELLS, GL_RELATIVITIES, CURRENT_IMPLICIT_FACTORS],
    writes=[*FIT_TABLES, GROUP_2_AVERAGES],
)
def fit_relativities(work: PackageWork) -> None:
    """Minimum bias separates the type of policy from class and place: by least squares for property, and by
    Bailey for liability. Each relativity is pulled toward 1 by its credibility and balanced, and a package
    type changes by its relativity to monoline. One that would leave the limits is held, and counts as
    monoline."""
    source, analyses, regions = work[REVIEWED_CELLS], _analyses(work), [*work.settings.states, MULTISTATE]
    summary = summarise_cells(work, RELATIVITY_CELLS, source.without(coverage="group_2"), FITTED_ONCE)
    for column in WEIGHTED_COLUMNS:
        summary.each[column.name] = summary.each.lookup(source, column.name)
    summary.average("weighted_experience_ratio")
    _relate_cells(summary)

    wind, lent = source.where(coverage="group_2"), work[GL_RELATIVITIES].where(region=regions)
    lent = lent.labelled(coverage=lent.key("segment")).where(
        ~(lent.has(variable="state") & ~lent.has(level=regions))
    )
    sheets = lay_out(
        work, FIT_TABLES, summary, analyses, group_2_levels(wind), lent.distinct(*RELATIVITIES.key_names)
    )
    averages = work.sheet(
        GROUP_2_AVERAGES, cross(wind.distinct("region"), type_of_policy=[ALL_PACKAGES, ALL])
    )
    fitter = Fitter(work, summary, analyses)

    def analyse(levels: Sheet, fitted: Sheet, fits: Sheet, averages: Sheet) -> None:
        fitter(levels, fitted, fits)
        analyse_group_2(work, wind, levels, averages)
        taken = levels.labelled(segment=levels.key("coverage"))
        taken = taken.where(taken.find(lent) >= 0)
        taken["balanced_relativity"] = taken.lookup(lent, "balanced_relativity")
        _indicate(levels)

    levels = sheets[0]
    bounds = _bounds(work, packages(levels))
    analyse_within_limits(
        work, [*sheets, averages], analyse, lambda rows: 1 + rows["indicated_change"], bounds
    )
    refitted = levels.where(~is_missing(levels["limit_ratio"]) & is_missing(levels["formula_relativity"]))
    refitted = refitted.without(coverage="group_2")
    refitted["weighted_relativity"] = refitted["limit_ratio"] * monoline(
        refitted, levels, "weighted_relativity"
    )
    summary.multiply_out(summary.each.where(coverage=LIABILITY), levels)


def _relate_cells(summary: CellSummary) -> None:
    """Property shows the quotient of the rounded ratios. No later figure rests on these."""
    rows = summary.rows
    special, is_cell = rows.has(coverage="special_causes"), ~is_missing(rows["weight"])
    ratio = where(special, rows["weighted_experience_ratio"], rows["experience_ratio"])
    overall = where(
        special, summary.overall(rows, "weighted_experience_ratio"), summary.overall(rows, "experience_ratio")
    )
    shown = r3(where(special & ~is_cell, ratio, r3(ratio)) / r3(overall))
    related = (r3(overall).values > 0) & ~(special & (rows.key("weight") == 0))
    rows["cell_relativity"] = where(related, where(rows.has(coverage=LIABILITY), ratio / overall, shown), 1.0)


def _indicate(levels: Sheet) -> None:
    types = packages(levels)
    types = types.where(~types.has(coverage="group_2", level=ALL_PACKAGES))
    balanced = r3(types["balanced_relativity"]) / r3(monoline(types, levels, "balanced_relativity"))
    normalized = types["normalized_relativity"] / monoline(types, levels, "normalized_relativity")
    ratio = first_of(types["limit_ratio"], where(types.has(coverage="group_2"), normalized, balanced))
    types["indicated_change"] = first_of(r3(ratio - 1), 0.0)
    types["capped"] = where(is_missing(types["limit_ratio"]), False, True)


def _bounds(work: PackageWork, types: Rows) -> tuple[Formula, Formula]:
    """A multistate analysis can hold a type only if every state of the manual has the same factor for it."""
    manual = work[CURRENT_IMPLICIT_FACTORS]
    factors = manual["factor"] * work.setting("differentials.{coverage}.{type_of_policy}", manual, 1.0)
    states = types.group(at_level(manual), "region", "coverage", "level")
    alike = states.largest(factors).values == states.smallest(factors).values
    compared = types.labelled(level=MONOLINE).find(types.sheet) >= 0
    current = only_if(alike & compared, states.latest(1).mean(factors))
    lowest, highest = implicit_limits(work)
    return lowest / current, highest / current
