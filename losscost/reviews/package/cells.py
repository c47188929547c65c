"""The cells under review, and the credibility of those of special causes."""

import numpy as np

from losscost.formulas import first_of, is_missing, only_if, r3, stated, where
from losscost.methods.buhlmann_straub import small_group_credibility
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.reviews.common.keys import ACCIDENT_YEAR, REGION
from losscost.reviews.common.relativities.tables import CELL, CELL_COLUMNS, MONOLINE
from losscost.reviews.common.variances import RISK_COLUMNS, YEAR_COLUMNS, square_years, variance_between
from losscost.reviews.package.borrowed import GL_CELLS
from losscost.reviews.package.inputs import CELL_KEYS, CELL_YEARS, CELLS
from losscost.reviews.package.keys import ALL_PACKAGES, FITTED_ONCE, LIABILITY, UNREVIEWED
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_GROUP = Column("group", "code", "A group of types of policy, from `special_causes.groups`.")
_CONSTANT = Column("credibility_constant", "dollars", "K of P / (P + K). Empty is infinite.", minimum=0)
WEIGHTED_COLUMNS = (
    Column("cell_credibility", "weight", "Special causes: the weight of the cell's own ratio.", 3),
    Column("weighted_experience_ratio", "ratio", "Special causes: weighted with its group's ratio.", 3),
)

CELL_YEAR_DEVIATIONS = Table(
    "cell_year_deviations",
    "How far each year of a special causes cell lies from the cell's mean.",
    (REGION, *CELL_KEYS[2:], ACCIDENT_YEAR),
    YEAR_COLUMNS,
)
CELL_DEVIATIONS = Table(
    "cell_deviations",
    "How far each special causes cell lies from its group's mean, over its years with volume.",
    (REGION, _GROUP, *CELL_KEYS[2:]),
    (
        *CELL_COLUMNS[1:3],
        Column("yearly_deviations", "number", "The sum of its years' squared deviations."),
        *RISK_COLUMNS,
    ),
)
CREDIBILITY_CONSTANTS = Table(
    "credibility_constants",
    "The Bühlmann-Straub estimate of each special causes group's credibility constant.",
    (REGION, _GROUP),
    (
        CELL_COLUMNS[1],
        Column("mean_ratio", "ratio", "The mean experience ratio, by volume.", 3),
        Column("within_variance", "number", "Of a cell's ratio from year to year, per dollar.", 2),
        Column("between_variance", "number", "Of the cells' true ratios.", 5),
        _CONSTANT,
    ),
)
CELL_CREDIBILITY_GROUPS = Table(
    "cell_credibility_groups",
    "What the special causes cells of a group of types of policy share.",
    (REGION, _GROUP),
    (
        Column("cells", "count", "With or without volume."),
        _CONSTANT,
        Column("complement", "ratio", "The mean experience ratio, by volume.", 4),
    ),
)
REVIEWED_CELLS = Table(
    "reviewed_cells",
    "The review's own cells, and the general liability review's for any liability coverage that has none.",
    CELL_KEYS,
    (*CELL_COLUMNS, *WEIGHTED_COLUMNS),
)


def _special_causes(work: PackageWork, cells: Rows) -> Rows:
    rows = cells.where(region=work.settings.states, coverage="special_causes").without(type_of_policy=ALL)
    groups = {code: name for name, codes in work.settings.special_causes.groups.items() for code in codes}
    if alone := rows.without(type_of_policy=list(groups)):
        code = alone.key("type_of_policy")[0]
        raise work.error(
            None, f"special_causes.groups has no group with the type of policy {code}. Add it to one."
        )
    return rows.labelled(group=np.array([groups[code] for code in rows.key("type_of_policy")], dtype=object))


@step(
    "credibility",
    reads=[CELLS, CELL_YEARS],
    writes=[CELL_YEAR_DEVIATIONS, CELL_DEVIATIONS, CREDIBILITY_CONSTANTS],
)
def estimate_credibility_constants(work: PackageWork) -> None:
    """For each group of special causes cells, the constant is the variance of a cell from year to year over
    the variance between cells. Where the cells do not measurably differ, it is infinite."""
    source = _special_causes(work, work[CELL_YEARS])
    source = source.where(source.key("aggregate_loss_cost") > 0)
    years = work.sheet(CELL_YEAR_DEVIATIONS, source.distinct(*CELL_YEAR_DEVIATIONS.key_names))
    square_years(years.labelled(coverage="special_causes"), source)
    cells = work.sheet(CELL_DEVIATIONS, source.distinct(*CELL_DEVIATIONS.key_names))
    own = cells.group(years, "region", *CELL)
    cells["aggregate_loss_cost"] = own.sum(years["aggregate_loss_cost"])
    cells["experience_ratio"] = own.sum(years["losses"]) / cells["aggregate_loss_cost"]
    cells["yearly_deviations"] = own.sum(years["squared_deviation"])

    groups = work.sheet(CREDIBILITY_CONSTANTS, _special_causes(work, work[CELLS]).distinct("region", "group"))
    measured = groups.where(groups.group(cells, "region", "group").count() > 0)
    members = measured.group(cells, "region", "group")
    measured["within_variance"] = (
        members.sum(cells["yearly_deviations"]) / members.sum(own.count() - 1).values
    )
    measured["between_variance"], _ = variance_between(
        measured, cells, members.count(), measured["within_variance"]
    )
    between = measured["between_variance"]
    measured["credibility_constant"] = only_if(between.values > 0, measured["within_variance"] / between)
    lacking = groups.where(is_missing(groups["credibility_constant"]) & (len(work[CELL_YEARS]) == 0))
    for state in dict.fromkeys(lacking.key("region")):
        work.warn(
            f"{state} special_causes has no {CELL_YEARS.path} and no given/credibility_constants.csv, "
            "so its cells get the least credibility.",
            state,
        )


@step(
    "credibility",
    reads=[CELLS, GL_CELLS, CREDIBILITY_CONSTANTS],
    writes=[CELL_CREDIBILITY_GROUPS, REVIEWED_CELLS],
)
def gather_and_weight_cells(work: PackageWork) -> None:
    """Liability cells come from the general liability review where this one has none. Special causes cells
    are thin, so each is pulled toward the mean of its group of types of policy."""
    own = work[CELLS].without(coverage=UNREVIEWED)
    _refuse_odd_cells(work, own)
    lent = work[GL_CELLS].labelled(coverage=work[GL_CELLS].key("segment"))
    lent = lent.where(lent.group(own, "coverage").count() == 0)
    if not len(own) + len(lent):
        raise work.error(
            CELLS,
            "the review has no experience. Put property records in inbox/ and their loss costs in "
            "manual/property_loss_costs.csv, or name a gl_review, or add this table with the columns "
            f"{', '.join(column.name for column in (*CELLS.keys, *CELLS.columns))}.",
        )
    parts = [p.where(p.has(region=work.settings.states) | p.has(coverage=FITTED_ONCE)) for p in (own, lent)]
    sheet = work.sheet(REVIEWED_CELLS, *(part.distinct(*CELLS.key_names) for part in parts))
    rows = sheet.labelled(segment=sheet.key("coverage"))
    for column in CELL_COLUMNS:
        sheet[column.name] = first_of(rows.lookup(own, column.name), rows.lookup(lent, column.name))

    cells = _special_causes(work, sheet)
    groups = work.sheet(CELL_CREDIBILITY_GROUPS, cells.distinct("region", "group"))
    members, volume = groups.group(cells, "region", "group"), cells["aggregate_loss_cost"]
    groups["cells"] = stated(members.count(), "the cells of the group's types of policy")
    groups["credibility_constant"] = groups.lookup(work[CREDIBILITY_CONSTANTS], "credibility_constant")
    groups["complement"] = first_of(members.mean(cells["experience_ratio"], np.maximum(volume, 0.0)), 0.0)
    earned = first_of(buhlmann_credibility(volume, cells.lookup(groups, "credibility_constant")), 0.0)
    cells["cell_credibility"] = small_group_credibility(earned, cells.lookup(groups, "cells"))
    weighted = credibility_weighted(
        cells["cell_credibility"], cells["experience_ratio"], cells.lookup(groups, "complement")
    )
    cells["weighted_experience_ratio"] = where(cells.key("latest_aggregate_loss_cost") > 0, r3(weighted), 1.0)


def _refuse_odd_cells(work: PackageWork, cells: Rows) -> None:
    marine = cells.where(coverage="inland_marine")
    liability = cells.where(coverage=LIABILITY)
    for rows, cause in (
        (cells.where(type_of_policy=ALL), "a cell has one type of policy. Remove the rows of totals."),
        (
            marine.without(type_of_policy=[MONOLINE, ALL_PACKAGES]),
            f"inland marine has all packages in one cell. Add them up under {ALL_PACKAGES}.",
        ),
        (
            cells.where(coverage="group_2", type_of_policy=ALL_PACKAGES),
            f"group_2 needs each type of policy apart, and adds up {ALL_PACKAGES} itself. Remove this row.",
        ),
        (
            liability.where(is_missing(liability["occurrences"])),
            "a liability cell needs its occurrences. Fill them in.",
        ),
    ):
        if rows:
            raise work.error(rows, cause)
