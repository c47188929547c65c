"""Many small what-ifs at once, carried through the formulas that the steps have already recorded.

No step runs again, and only the cells behind the figures that are asked for are visited. A given figure
stays as it is, as in any what-if. A shift passes through rounding whole, so that a small one is not lost.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from losscost.formulas.formula import Values
from losscost.formulas.operations import operation
from losscost.formulas.terms import Call, Cell, Setting, Term, TermList
from losscost.reviews.rows import Rows
from losscost.reviews.steps import Step
from losscost.reviews.tables import Table
from losscost.reviews.work import Work


def tables_of(steps: Iterable[Step], *others: Table) -> list[Table]:
    """What a step must declare that it reads, to follow the formulas of these steps."""
    return list(dict.fromkeys([*(table for s in steps for table in (*s.reads, *s.writes)), *others]))


class Scenarios:
    """Add every shift first, and then ask for effects."""

    def __init__(self, work: Work[Any], steps: Collection[Step], held: Collection[tuple[Table, str]]) -> None:
        """The formulas of `steps` are followed, but for the `held` columns, which move only by a shift."""
        self._work, self._tables = work, {table.name: table for table in tables_of(steps)}
        self._followed = {
            (table.name, column.name)
            for table in (table for step in steps for table in step.writes)
            for column in table.columns
            if (table, column.name) not in held
        }
        self._places: dict[Hashable, int] = {None: 0}  # the first scenario is the review as it stands
        self._shifts: dict[Cell | str, list[tuple[int, float]]] = defaultdict(list)
        self._cells: dict[Cell, Values | None] = {}

    def shift(self, names: Iterable[Hashable], rows: Rows, column: str, amounts: ArrayLike) -> None:
        """Add an amount to each row's figure, in the scenario that is named for that row."""
        each = np.broadcast_to(amounts, len(rows)).tolist()
        for name, row, amount in zip(names, rows.positions.tolist(), each, strict=False):
            if amount and amount == amount:
                self._shifts[Cell(rows.sheet.table.name, row, column)].append((self._place(name), amount))

    def shift_setting(self, name: Hashable, key: str, amount: float) -> None:
        self._shifts[key].append((self._place(name), amount))

    def effects(self, rows: Rows, column: str) -> dict[Hashable, Values]:
        """By scenario, the change in each row's figure."""
        changes = np.zeros((len(rows), len(self._places)))
        with np.errstate(all="ignore"):
            for change, row in zip(changes, rows.positions.tolist(), strict=True):
                if (values := self._moved(Cell(rows.sheet.table.name, row, column))) is not None:
                    change[:] = values - values[0]
        changes[~np.isfinite(changes)] = np.nan
        return {name: changes[:, place] for name, place in self._places.items() if place}

    def _place(self, name: Hashable) -> int:
        return self._places.setdefault(name, len(self._places))

    def _moved(self, term: Term) -> Values | None:
        """A term's value in each scenario, or None if no shift reaches it."""
        if isinstance(term, Cell):
            if term not in self._cells:
                self._cells[term] = self._shifted(term, term, self._follow(term))
            return self._cells[term]
        if isinstance(term, Setting):
            return self._shifted(term.key, term, None)
        if not isinstance(term, Call | TermList):
            return None
        parts = term.arguments if isinstance(term, Call) else term.terms
        moved = [self._moved(part) for part in parts]
        if all(values is None for values in moved):
            return None
        values = [self._value(p) if m is None else m for p, m in zip(parts, moved, strict=True)]
        if isinstance(term, TermList):
            members = np.empty((len(self._places), len(values)))
            for place, member in enumerate(values):
                members[:, place] = member
            return members
        if term.name.startswith("round"):
            return np.asarray(values[0] - values[0][0] + operation(term.name)(values[0][0], values[1]))
        return np.asarray(operation(term.name)(*values))

    def _follow(self, cell: Cell) -> Values | None:
        if (cell.table, cell.column) not in self._followed:
            return None
        sheet = self._work[self._tables[cell.table]]
        term = None if (cell.row, cell.column) in sheet.given else sheet.term(cell.row, cell.column)
        return None if term is None else self._moved(term)

    def _shifted(self, place: Cell | str, term: Term, values: Values | None) -> Values | None:
        if place not in self._shifts:
            return values
        shifted = np.zeros(len(self._places)) + (self._value(term) if values is None else values)
        for scenario, amount in self._shifts[place]:
            shifted[scenario] += amount
        return np.asarray(shifted)

    def _value(self, term: Term) -> Any:
        if isinstance(term, Cell):
            return self._work[self._tables[term.table]].data[term.column].item(term.row)
        if isinstance(term, TermList):
            return [self._value(member) for member in term.terms]
        if isinstance(term, Call):
            return operation(term.name)(*map(self._value, term.arguments))
        return term.value
