"""Figures that are given in place of a calculation, and those among them that were inferred."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from losscost.exhibits.formats import heading
from losscost.exhibits.inferred import is_inferred
from losscost.exhibits.numbering import Exhibit
from losscost.exhibits.report.view import View
from losscost.formulas.terms import Cell
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Table


@dataclass(frozen=True)
class Given:
    reason: str
    inferred: bool
    computed: float | str | None = None


@dataclass(frozen=True)
class GivenGroup:
    """The given figures of a table that share a reason."""

    file: str
    exhibit: Exhibit | None
    columns: str
    count: int
    reason: str
    inferred: bool


def given_cells(view: View, rows: Rows) -> dict[tuple[int, str], Given]:
    """By position in the sheet and column. A plain copy of a given input counts too."""
    table, step = rows.sheet.table, view.calculation.kind.step_of.get(rows.sheet.table.name)
    cells = _own(rows)
    for source in step.reads if step else ():
        shared = [name for name in source.key_names if name in table.key_names]
        if source.folder == "given" and shared:
            matched = rows.where(rows.group(view.calculation[source], *shared).count() > 0)
            for place in (
                (row, column.name) for row in matched.positions.tolist() for column in table.columns
            ):
                term = rows.sheet.term(*place)
                if isinstance(term, Cell) and term.table == source.name:
                    cells.setdefault(place, Given("", False))
    return cells


def _own(rows: Rows) -> dict[tuple[int, str], Given]:
    given, table = rows.sheet.given, rows.sheet.table
    shown = set(rows.positions.tolist()) if given else set()
    about = {reason: _columns_about(table, reason) for reason in {figure.reason for figure in given.values()}}
    cells = {}
    for (row, column), figure in sorted(given.items()):
        if row in shown:
            reason = figure.reason if column in about[figure.reason] else ""
            cells[row, column] = Given(reason, is_inferred(reason), figure.computed)
    return cells


def _columns_about(table: Table, reason: str) -> set[str]:
    """A row may mix printed figures with an inferred one. The reason then names the inferred column."""
    names = {column.name for column in table.columns}
    named = names & set(re.findall(r"\w+_\w+", reason)) if is_inferred(reason) else set()
    return named or names


def given_groups(view: View) -> list[GivenGroup]:
    groups = []
    for table in view.calculation.kind.tables.values():
        if table.folder == "given" and len(rows := view[table.name]):
            counts = Counter({c.name: _filled(rows, c.name) for c in table.columns})
            groups.append(_group(table.path, None, +counts, ""))
        elif table.folder == "tables":
            by_reason: dict[str, Counter[str]] = {}
            for (_, column), given in _own(view[table.name]).items():
                by_reason.setdefault(given.reason, Counter())[column] += 1
            exhibit = view.exhibits.get(table.name)
            groups += [_group(f"given/{table.stem}.csv", exhibit, c, why) for why, c in by_reason.items()]
    return groups


def _filled(rows: Rows, column: str) -> int:
    values = rows.key(column)
    return int((values != "").sum() if values.dtype == object else np.isfinite(values).sum())


def _group(file: str, exhibit: Exhibit | None, counts: Counter[str], reason: str) -> GivenGroup:
    columns = ", ".join(map(heading, counts))
    return GivenGroup(file, exhibit, columns, counts.total(), reason, is_inferred(reason))
