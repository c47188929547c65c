"""Some rows of a table, and how they find rows of another."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.formulas.formula import Formula, Operand, Values, values_of
from losscost.formulas.group import Group, Positions
from losscost.formulas.terms import Cell, Constant, Term
from losscost.reviews.tables import ALL

if TYPE_CHECKING:
    from losscost.reviews.sheet import Sheet

Level = str | int
Levels = Level | Collection[Level]


class Rows:
    """Rows of a sheet, in key order. `rows["column"]` reads a formula, and assigning one computes the
    column."""

    def __init__(self, sheet: "Sheet", positions: Positions, labels: dict[str, Values]) -> None:
        self.sheet, self.positions, self._labels = sheet, positions, labels
        self._members: dict[tuple[str, ...], dict[Any, list[int]]] = {}

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, column: str) -> Formula:
        return self._read(column, self.positions)

    def __setitem__(self, column: str, formula: Operand) -> None:
        self.sheet.assign(column, self.positions, formula)

    def key(self, name: str) -> Values:
        """A key, a label or a column as a plain array."""
        return self._labels[name] if name in self._labels else self.sheet.data[name][self.positions]

    def number(self, name: str) -> Values:
        """An integer key that may be `all` as numbers, with `all` missing."""
        return np.array([np.nan if level == ALL else float(level) for level in self.key(name)])

    def has(self, **keys: Levels) -> Values:
        """A mask of the rows whose keys have these levels."""
        mask = np.ones(len(self), dtype=bool)
        for name, levels in keys.items():
            wanted = {str(levels)} if isinstance(levels, str | int | np.integer) else set(map(str, levels))
            mask &= np.array([level in wanted for level in _texts(self.key(name))], dtype=bool)
        return mask

    def where(self, mask: Operand = True, **keys: Levels) -> "Rows":
        kept = values_of(mask) & self.has(**keys)
        return Rows(self.sheet, self.positions[kept], {n: label[kept] for n, label in self._labels.items()})

    def without(self, **keys: Levels) -> "Rows":
        """The rows that have none of these levels, as in `without(territory="all")`."""
        return self.where(~np.logical_or.reduce([self.has(**{name: keys[name]}) for name in keys]))

    def labelled(self, **labels: ArrayLike) -> "Rows":
        """The same rows under other or further keys, for matching with another table."""
        spread = {name: np.broadcast_to(np.asarray(label), len(self)) for name, label in labels.items()}
        return Rows(self.sheet, self.positions, self._labels | spread)

    def distinct(self, *names: str) -> pd.DataFrame:
        """The distinct values of some keys, from which to lay out a new sheet."""
        found = dict.fromkeys(zip(*(self.key(name).tolist() for name in names), strict=True))
        return pd.DataFrame(list(found), columns=list(names), dtype=object)

    def lookup(self, source: "Rows", column: str, **labels: ArrayLike) -> Formula:
        """A column of the source's row with the same keys, missing where there is none.

        `labels` stand in for keys that these rows lack or name otherwise: `age=ages + 12`, `territory="all"`.
        """
        return source._read(column, self.labelled(**labels).find(source))

    def find(self, source: "Rows") -> Positions:
        """Each row's position in the source's sheet, or -1."""
        names = tuple(source.sheet.table.key_names)
        members = source._members_by(names)
        found = [members.get(key, (-1,))[0] for key in self._tuples(names)]
        return np.append(source.positions, -1)[np.array(found, dtype=np.intp)]

    def group(self, source: "Rows", *by: str, **labels: ArrayLike) -> Group:
        """For each row, the source's rows that agree with it on `by` and on `labels`."""
        names = (*by, *labels)
        return Group.of(source._members_by(names), self.labelled(**labels)._tuples(names), source.key)

    def names(self) -> list[str]:
        """Each row's keys as a message shows them."""
        return ["/".join(key) for key in self._tuples(tuple(self.sheet.table.key_names))]

    def _tuples(self, names: tuple[str, ...]) -> list[tuple[str, ...]]:
        if not names:
            return [()] * len(self)
        return list(zip(*(_texts(self.key(name)) for name in names), strict=True))

    def _members_by(self, names: tuple[str, ...]) -> dict[Any, list[int]]:
        if names not in self._members:
            members = self._members[names] = {}
            for position, key in enumerate(self._tuples(names)):
                members.setdefault(key, []).append(position)
        return self._members[names]

    def _read(self, column: str, positions: Positions) -> Formula:
        stored, table = self.sheet.data[column], self.sheet.table.name
        values = np.append(stored, "" if stored.dtype == object else np.nan)[positions]

        def term(row: int) -> Term:
            # Empty text is a value like any other, such as a flag that is not raised.
            value, position = values.item(row), positions.item(row)
            return Constant(value) if position < 0 or value != value else Cell(table, position, column)

        return Formula(values, term)


def _texts(levels: Values) -> list[str]:
    """Keys are matched as text, so that the year 2018 finds the row "2018" of a table that also has `all`."""
    if levels.dtype.kind == "f":
        return [f"{level:.0f}" for level in levels.tolist()]
    return list(map(str, levels.tolist()))


def cross(rows: pd.DataFrame | None = None, /, **levels: Collection[Level]) -> pd.DataFrame:
    """Every row with every combination of these levels."""
    frame = pd.DataFrame(index=[0]) if rows is None else rows
    for name, values in levels.items():
        frame = frame.merge(pd.DataFrame({name: list(values)}, dtype=object), how="cross")
    return frame
