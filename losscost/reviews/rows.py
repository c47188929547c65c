"""Some rows of a table, and how they find rows of another."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.formulas.formula import Formula, Operand, Values, values_of
from losscost.formulas.group import Group, Positions
from losscost.formulas.terms import Cell, Constant, Term
from losscost.reviews.matching import codes_of, distinct_levels, first_of_each, identities, is_among, texts_of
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
        self._coded: dict[str, Positions] = {}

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
        places, levels = distinct_levels(self.key(name))
        return np.array([np.nan if level == ALL else float(level) for level in levels], dtype=float)[places]

    def has(self, **keys: Levels) -> Values:
        """A mask of the rows whose keys have these levels."""
        mask = np.ones(len(self), dtype=bool)
        for name, levels in keys.items():
            wanted = [levels] if isinstance(levels, str | int | np.integer) else levels
            mask &= is_among(self._codes(name), list(map(str, wanted)))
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
        levels = {name: self.key(name) for name in names}
        codes = [
            distinct_levels(levels[n])[0] if levels[n].dtype.kind == "f" else self._codes(n) for n in names
        ]
        first = first_of_each(*identities(codes, len(self)))
        return pd.DataFrame({name: levels[name][first].astype(object) for name in names}, dtype=object)

    def lookup(self, source: "Rows", column: str, **labels: ArrayLike) -> Formula:
        """A column of the source's row with the same keys, missing where there is none.

        `labels` stand in for keys that these rows lack or name otherwise: `age=ages + 12`, `territory="all"`.
        """
        return source._read(column, self.labelled(**labels).find(source))

    def find(self, source: "Rows") -> Positions:
        """Each row's position in the source's sheet, or -1."""
        own, theirs, distinct = self._matched(source, source.sheet.table.key_names)
        return np.append(source.positions, -1)[first_of_each(theirs, distinct)[own]]

    def group(self, source: "Rows", *by: str, **labels: ArrayLike) -> Group:
        """For each row, the source's rows that agree with it on `by` and on `labels`."""
        own, theirs, _ = self.labelled(**labels)._matched(source, (*by, *labels))
        return Group.of(own, theirs, source.key)

    def names(self) -> list[str]:
        """Each row's keys as a message shows them."""
        keys = (texts_of(self.key(name)) for name in self.sheet.table.key_names)
        return ["/".join(key) for key in zip(*keys, strict=True)]

    def _codes(self, name: str) -> Positions:
        if name not in self._coded:
            if name not in self._labels and name not in self.sheet.table.key_names:
                return codes_of(self.key(name))  # a column, which may yet be assigned
            is_own = name in self._labels or self is self.sheet
            self._coded[name] = (
                codes_of(self.key(name)) if is_own else self.sheet._codes(name)[self.positions]
            )
        return self._coded[name]

    def _matched(self, source: "Rows", names: Sequence[str]) -> tuple[Positions, Positions, int]:
        """A number for each of these rows and of the source's, the same where they agree on `names`."""
        codes = [np.concatenate([self._codes(name), source._codes(name)]) for name in names]
        numbers, distinct = identities(codes, len(self) + len(source))
        return numbers[: len(self)], numbers[len(self) :], distinct

    def _read(self, column: str, positions: Positions) -> Formula:
        stored, table = self.sheet.data[column], self.sheet.table.name
        values = np.append(stored, "" if stored.dtype == object else np.nan)[positions]

        def term(row: int) -> Term:
            # Empty text is a value like any other, such as a flag that is not raised.
            value, position = values.item(row), positions.item(row)
            return Constant(value) if position < 0 or value != value else Cell(table, position, column)

        return Formula(values, term)


def cross(rows: pd.DataFrame | None = None, /, **levels: Collection[Level]) -> pd.DataFrame:
    """Every row with every combination of these levels."""
    lists = {name: np.array(list(values), dtype=object) for name, values in levels.items()}
    shape = (1 if rows is None else len(rows), *map(len, lists.values()))
    row, *places = (axis.ravel() for axis in np.indices(shape))
    added = pd.DataFrame(
        {name: lists[name][at] for name, at in zip(lists, places, strict=True)}, dtype=object
    )
    return added if rows is None else pd.concat([rows.take(row).reset_index(drop=True), added], axis=1)
