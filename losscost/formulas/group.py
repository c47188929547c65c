"""For each row of one table, a list of rows of another: what sums, averages and fits run over."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.formulas.formula import Formula, Operand, Values, as_formula, is_missing
from losscost.formulas.terms import Call, Constant, Term, TermList
from losscost.methods import averages, trend

Positions = NDArray[np.intp]

_OF_ONE_TERM_IS_THAT_TERM = ("sum", "product", "mean", "median", "largest", "smallest")


@dataclass(frozen=True)
class Group:
    """Row i has the members `lists[owner[i]]`: positions among the source rows, in order, padded with -1.

    Every operand passed to a method is a column over the source rows, and missing values are skipped.
    """

    lists: Positions
    owner: Positions
    source_keys: Callable[[str], Values]

    @classmethod
    def of(cls, owner: Positions, source: Positions, source_keys: Callable[[str], Values]) -> "Group":
        """Each row's members are the source rows that have its number. The rows' numbers run from 0."""
        groups = int(owner.max(initial=-1)) + 1
        members = np.flatnonzero(source < groups)
        members = members[np.argsort(source[members], kind="stable")]
        sizes = np.bincount(source[members], minlength=groups)
        lists = np.full((groups, sizes.max(initial=0)), -1, dtype=np.intp)
        lists[np.arange(lists.shape[1]) < sizes[:, None]] = members
        return cls(lists, owner, source_keys)

    def having(self, key: str, compare: np.ufunc, bound: ArrayLike) -> "Group":
        """Members whose key compares so with each row's bound: `having("age", np.greater_equal, ages)`."""
        lists = self.lists[self.owner]
        kept = compare(self.source_keys(key)[lists], np.asarray(bound)[..., None])
        return replace(self, lists=np.where(kept, lists, -1), owner=np.arange(len(lists)))

    def latest(self, number: int, of: Operand = 0.0) -> "Group":
        """The last members in key order, among those where `of` is not missing."""
        kept = averages.latest_present(self._spread(as_formula(of)), number)
        return replace(self, lists=np.where(kept, self.lists, -1))

    def count(self, values: Operand = 0.0) -> Values:
        """How many members have a value. It is a plain array: no selection changes it."""
        present = as_formula(np.where(is_missing(values), np.nan, 0.0))
        return averages.count(self._spread(present))[self.owner]

    def complete(self, values: Operand) -> Values:
        """Whether there are members, and each has a value."""
        return np.asarray((self.count() > 0) & (self.count(values) == self.count()))

    def sum(self, values: Operand) -> Formula:
        return self._reduce("sum", averages.total, values)

    def product(self, values: Operand) -> Formula:
        return self._reduce("product", averages.product, values)

    def mean(self, values: Operand, weights: "Operand | None" = None) -> Formula:
        if weights is None:
            return self._reduce("mean", averages.mean, values)
        return self._reduce("weighted_mean", averages.weighted_mean, values, weights)

    def median(self, values: Operand) -> Formula:
        return self._reduce("median", averages.median, values)

    def largest(self, values: Operand) -> Formula:
        return self._reduce("largest", averages.largest, values)

    def smallest(self, values: Operand) -> Formula:
        return self._reduce("smallest", averages.smallest, values)

    def trimmed_mean(self, values: Operand, drop: int = 1) -> Formula:
        """The mean without the `drop` highest and lowest: the best 3 of 5."""
        return self._reduce("trimmed_mean", lambda x: averages.trimmed_mean(x, drop), values, extra=drop)

    def line(self, part: str, values: Operand, times: Operand) -> Formula:
        """The `slope`, `intercept` or `r_squared` of a least-squares line."""
        return self._reduce(part, lambda y, x: getattr(trend.fit_line(y, x), part), values, times)

    def terms(self, values: Operand) -> Formula:
        """The members' values as they are, to name as the inputs of a `stated` figure."""
        formula = as_formula(values)
        lists: dict[int, TermList] = {}

        def term(row: int) -> Term:
            if (owner := int(self.owner[row])) not in lists:
                lists[owner] = TermList(tuple(map(formula.term, self._members(row, [formula]))))
            return lists[owner]

        return Formula(0.0, term)

    def _spread(self, formula: Formula) -> Values:
        values = formula.values[self.lists] if formula.values.ndim else formula.values
        return np.where(self.lists >= 0, values, np.nan)

    def _members(self, row: int, formulas: list[Formula]) -> list[int]:
        members = self.lists[self.owner[row]].tolist()
        return [m for m in members if m >= 0 and not any(formula.lacks(m) for formula in formulas)]

    def _reduce(
        self, name: str, method: Callable[..., Values], *operands: Operand, extra: int | None = None
    ) -> Formula:
        formulas = [as_formula(operand) for operand in operands]
        values = method(*map(self._spread, formulas))[self.owner]

        def term(row: int) -> Term:
            members = self._members(row, formulas)
            if not members or np.isnan(values[row]):
                return Constant(values.item(row))
            if len(members) == 1 and name in _OF_ONE_TERM_IS_THAT_TERM:
                return formulas[0].term(members[0])
            lists: list[Term] = [TermList(tuple(map(formula.term, members))) for formula in formulas]
            return Call(name, tuple(lists if extra is None else [*lists, Constant(extra)]))

        return Formula(values, term)
