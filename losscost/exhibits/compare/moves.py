"""The figures that moved most."""

from dataclasses import dataclass

import numpy as np

from losscost.formulas.formula import Values
from losscost.reviews.calculation import Calculation
from losscost.reviews.tables import Column, Table

_NOISE = 1e-9
_WORKING = ("slope", "intercept", "time", "log_value", "r_squared")
"""The inside of a fit. Its annual change tells the same story in the actuary's terms."""


@dataclass(frozen=True)
class Move:
    """A table's largest move."""

    table: Table
    key: str
    column: Column
    first: float
    second: float
    size: float
    moved: int
    """How many of the table's figures moved."""


def largest_moves(first: Calculation, second: Calculation) -> list[Move]:
    """One for each result table in which a figure moved: the summary's, and then the largest first."""
    moves = [move for table in first.kind.results if (move := _largest(table, first, second))]
    return sorted(moves, key=lambda move: (move.table is not first.kind.summary.table, -move.size))


def _largest(table: Table, first: Calculation, second: Calculation) -> Move | None:
    places = first[table].find(second[table])
    rows, places = first[table].where(places >= 0), places[places >= 0]
    found, moved = [], 0
    for column in table.columns:
        if column.is_number and column.name not in _WORKING:
            before, after = rows.key(column.name), second[table].key(column.name)[places]
            sizes = np.nan_to_num(_sizes(column, before, after))
            if count := int((sizes > _NOISE).sum()):
                moved, row = moved + count, int(sizes.argmax())
                found.append((float(sizes[row]), row, column, float(before[row]), float(after[row])))
    if not found:
        return None
    size, row, column, old, new = max(reversed(found), key=lambda move: round(move[0], 3))
    return Move(table, rows.names()[row], column, old, new, size, moved)


def _sizes(column: Column, before: Values, after: Values) -> Values:
    """Changes and weights move in points, and ratios in proportion.

    An amount is measured against its column's largest, so that a tiny one that doubles does not lead.
    """
    gap = np.abs(after - before)
    if column.unit in ("change", "weight"):
        return np.asarray(gap)
    scale = np.fmax(np.abs(before), np.abs(after))
    if column.unit in ("factor", "ratio"):
        return np.asarray(gap / np.fmax(scale, 1))
    return np.asarray(gap / (np.fmax.reduce(scale, initial=0) or 1))
