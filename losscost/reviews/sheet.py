"""A table's rows with their figures, the formula behind each, and the given figures that stand over them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from losscost.formulas.formula import Formula, Operand, Values, as_formula
from losscost.formulas.group import Positions
from losscost.formulas.terms import Term
from losscost.reviews.matching import codes_of, distinct_levels, first_of_each, identities
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table


@dataclass
class GivenFigure:
    """A cell of `given/`, and what the step computed in its place, if it could."""

    value: float | str
    reason: str
    line: int
    computed: float | str | None = None


class Sheet(Rows):
    """All rows of a table, sorted by key, so that no result depends on the order of an input."""

    def __init__(self, table: Table, frame: pd.DataFrame) -> None:
        self.table = table
        keys = {key.name: _key_values(key, frame[key.name].to_numpy()) for key in table.keys}
        order = np.lexsort([key_ranks(key, keys[key.name]) for key in reversed(table.keys)])
        self.data: dict[str, Values] = {name: levels[order] for name, levels in keys.items()}
        for column in table.columns:
            blank, kind = (np.nan, np.float64) if column.is_number else ("", object)
            if column.name in frame:
                self.data[column.name] = frame[column.name].to_numpy(kind, na_value=blank)[order]
            else:
                self.data[column.name] = np.full(len(order), blank, dtype=kind)
        self.lines: Values = frame.index.to_numpy()[order]
        """For an input, the line of each row in its file."""
        self.given: dict[tuple[int, str], GivenFigure] = {}
        self.settled_on: list[tuple[Rows, Formula]] = []
        """Figures by which the step chose among formulas. If they move, the workbook asks for a new run."""
        self._formulas: list[Formula] = []
        self._origins: dict[str, Positions] = {}
        super().__init__(self, np.arange(len(order)), {})

    @classmethod
    def empty(cls, table: Table) -> "Sheet":
        return cls(table, pd.DataFrame(columns=table.key_names))

    @classmethod
    def blank(cls, table: Table, parts: Sequence[pd.DataFrame]) -> "Sheet":
        """A row for each distinct key of the parts, with no figures yet."""
        parts = [part for part in parts if len(part)]
        if not parts:
            return cls.empty(table)
        keys = {
            key.name: np.concatenate([_key_values(key, part[key.name].to_numpy()) for part in parts])
            for key in table.keys
        }
        first = first_of_each(*identities(list(map(codes_of, keys.values())), sum(map(len, parts))))
        return cls(table, pd.DataFrame({name: levels[first] for name, levels in keys.items()}, dtype=object))

    def take_given(self, frame: pd.DataFrame) -> list[int]:
        """Fix the non-empty cells of a given table. Returns the lines that match no row."""
        given = Sheet(self.table, frame)
        positions = given.find(self)
        reasons = frame["reason"].to_dict() if "reason" in frame else {}
        for column in self.table.columns:
            figures = given[column.name]
            for row in np.flatnonzero(positions >= 0).tolist() if column.name in frame else ():
                if not figures.lacks(row):
                    value, line = figures.value(row), int(given.lines[row])
                    self.data[column.name][positions[row]] = value
                    self.given[int(positions[row]), column.name] = GivenFigure(
                        value, reasons.get(line, ""), line
                    )
        return sorted(given.lines[positions < 0].tolist())

    def is_given(self, column: str) -> Values:
        mask = np.zeros(len(self), dtype=bool)
        mask[[row for row, name in self.given if name == column]] = True
        return mask

    def assign(self, column: str, positions: Positions, operand: Operand) -> None:
        if not isinstance(operand, Formula) and np.ndim(operand):
            raise TypeError(f"{self.table.name}.{column}: say how a plain array was found, with stated()")
        formula = as_formula(operand)
        origins = self._origins.setdefault(column, np.full((len(self), 2), -1, dtype=np.intp))
        if (origins[positions, 0] >= 0).any():
            raise ValueError(f"{self.table.name}.{column}: a cell has one formula, and is assigned once")
        origins[positions, 0], origins[positions, 1] = len(self._formulas), np.arange(len(positions))
        self._formulas.append(formula)

        values = np.broadcast_to(formula.values, len(positions))
        if values.dtype == bool and not self.table.column(column).is_number:
            values = np.where(values, "true", "false").astype(object)
        given = self.is_given(column)[positions]
        self.data[column][positions[~given]] = values[~given]
        for row in np.flatnonzero(given).tolist():
            if not formula.lacks(row):
                self.given[int(positions[row]), column].computed = values.item(row)

    def term(self, row: int, column: str) -> Term | None:
        """How the step computed a cell, whether or not a given figure stands over it. An input has none."""
        number, place = self._origins[column][row].tolist() if column in self._origins else (-1, -1)
        return None if number < 0 else self._formulas[number].term(place)

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.data)


def _key_values(key: Column, levels: Values) -> Values:
    places, distinct = distinct_levels(levels)
    if key.is_number:
        return distinct.astype(np.int64)[places]
    return np.array([str(level) for level in distinct.tolist()], dtype=object)[places]


def key_ranks(key: Column, levels: Values) -> Values:
    """Declared levels first and in their order, numbers by size, states before groups of them, `all` last."""
    if key.is_number:
        return levels

    def place(level: str) -> tuple[object, ...]:
        first = key.levels or key.order
        declared = first.index(level) if level in first else len(first)
        return level == ALL, declared, re.sub(r"\d+", lambda digits: digits[0].zfill(15), level), level

    places, distinct = distinct_levels(levels)
    rank = {level: number for number, level in enumerate(sorted(distinct.tolist(), key=place))}
    return np.array([rank[level] for level in distinct.tolist()], dtype=np.intp)[places]
