"""The summary of experience: cells, their multistate sums and their totals."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from losscost.formulas import Formula, first_of, only_if
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.relativities.tables import CELL, CELL_COLUMNS, VARIABLES
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Table
from losscost.reviews.work import Work

_SUMS = ("latest_aggregate_loss_cost", "aggregate_loss_cost", "occurrences")
_TOTALS_BY = (("type_of_policy",), ("class_group",), ("territory",), ())
OVERALL = dict.fromkeys(CELL, ALL)


@dataclass(frozen=True)
class CellSummary:
    """The rows of `relativity_cells`. `fit_region` labels each with the region of its line's fit."""

    line: str
    source: Rows
    """The cells as supplied, of every state."""
    rows: Rows
    each: Rows
    totals: list[tuple[Rows, tuple[str, ...]]]
    """Each kind of total row, with the keys on which its cells agree."""

    def average(self, column: str) -> None:
        """Fill the total rows with the weighted mean of a column."""
        for rows, by in self.totals:
            members = rows.group(self.each, *by)
            mean = first_of(members.mean(self.each[column], self.each["weight"]), 0.0)
            rows[column] = only_if(members.count(self.each[column]) > 0, mean)

    def overall(self, rows: Rows, column: str) -> Formula:
        """The total of the region in which each row's line is fitted."""
        return rows.lookup(self.rows, column, region=rows.key("fit_region"), **OVERALL)

    def multiply_out(self, each: Rows, levels: Rows) -> None:
        """Give cells the product of their balanced relativities. A sum over the states has none."""
        by_state = each.labelled(region=each.key("fit_region")).group(
            levels.where(variable="state"), "region", self.line
        )
        each = each.where(~(each.has(region=MULTISTATE) & (by_state.count() > 0)))
        cells = each.labelled(region=each.key("fit_region"), cell_region=each.key("region"))
        each["balanced_cell_relativity"] = product_of(cells, levels, "balanced_relativity")


def relativity_of(cells: Rows, levels: Rows, column: str, variable: str) -> Formula:
    """A column of each cell's level of a variable."""
    level = cells.key("cell_region" if variable == "state" else variable)
    return cells.lookup(levels, column, variable=variable, level=level)


def product_of(cells: Rows, levels: Rows, column: str) -> Formula:
    product = relativity_of(cells, levels, column, "type_of_policy")
    for variable in VARIABLES[1:]:
        product = first_of(product * relativity_of(cells, levels, column, variable), product)
    return product


def summarise_cells(work: Work[Any], table: Table, source: Rows, multistate: Collection[str]) -> CellSummary:
    """Lay out and add up `relativity_cells`. The lines in `multistate` also get the sums of all the
    states."""
    keys, line = table.key_names, table.key_names[1]
    if totals := source.where(type_of_policy=ALL):
        raise work.error(totals, "a cell has one type of policy. Remove the rows of totals.")
    wide = source.where(True, **{line: multistate})
    supplied = wide.where(region=MULTISTATE)
    pooled = wide.where(wide.group(supplied, line).count() == 0).labelled(region=MULTISTATE)
    own = source.where(region=work.settings.states)
    parts = [own, supplied, pooled]
    sums = [
        part.labelled(**OVERALL | {key: part.key(key) for key in by}) for part in parts for by in _TOTALS_BY
    ]
    sheet = work.sheet(table, *(part.distinct(*keys) for part in (*parts, *sums)))
    rows = sheet.labelled(
        fit_region=np.where(sheet.has(**{line: multistate}), MULTISTATE, sheet.key("region"))
    )

    copied, added = rows.find(source) >= 0, rows.group(pooled, *keys).count() > 0
    each, summed = rows.where(copied | added), rows.where(added)
    for column in CELL_COLUMNS:
        rows.where(copied)[column.name] = rows.where(copied).lookup(source, column.name)
    _add_up(summed, pooled, keys)
    by_volume = summed.group(pooled, *keys).mean(
        pooled["experience_ratio"], np.maximum(pooled["aggregate_loss_cost"], 0.0)
    )
    summed["experience_ratio"] = first_of(by_volume, 0.0)
    each["weight"] = np.maximum(each["latest_aggregate_loss_cost"], 0.0)

    rest, totals_by = rows.where(~(copied | added)), []
    for by in _TOTALS_BY:
        total = rest.where(True, **{key: ALL for key in CELL if key not in by})
        totals_by.append((total.without(**dict.fromkeys(by, ALL)) if by else total, ("region", line, *by)))
        _add_up(totals_by[-1][0], each, ["region", line, *by])
    summary = CellSummary(line, source, rows, each, totals_by)
    summary.average("experience_ratio")
    return summary


def _add_up(totals: Rows, cells: Rows, by: list[str]) -> None:
    members = totals.group(cells, *by)
    for column in _SUMS:
        totals[column] = only_if(members.count(cells[column]) > 0, members.sum(cells[column]))
