"""A column of values together with the formula of each."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.formulas.terms import Call, Constant, Setting, Stated, Term
from losscost.methods.arrays import divide
from losscost.methods.rounding import round_down, round_half_up, round_up

Values: TypeAlias = NDArray[Any]
Operand: TypeAlias = "Formula | ArrayLike"

_ARITHMETIC = (np.add, np.subtract, np.multiply, np.divide, np.power, np.negative, np.absolute)
_FUNCTIONS = (np.exp, np.log, np.sqrt, np.minimum, np.maximum)
_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_LOGIC = {np.bitwise_and: "and", np.bitwise_or: "or", np.invert: "not"}


def _operator(function: np.ufunc, *, reflected: bool = False) -> "Callable[[Formula, Operand], Formula]":
    return lambda self, other: _apply(function, *((other, self) if reflected else (self, other)))


class Formula:
    """Values, one per row or one for all rows, and a way to ask for any row's term.

    Operators, the numpy functions named above, `np.where`, `np.clip` and the element-wise functions of
    `losscost.methods` all give a new formula. What would be infinite or undefined is missing, and a missing
    operand gives a missing result. Plain numbers and arrays enter as constants.
    """

    __slots__ = ("term", "values")

    def __init__(self, values: ArrayLike, term: Callable[[int], Term]) -> None:
        self.values: Values = np.asarray(values)
        self.term = term

    def value(self, row: int) -> Any:
        return self.values.item(row if self.values.ndim else 0)

    def lacks(self, row: int) -> bool:
        value = self.values.item(row if self.values.ndim else 0)
        return bool(value != value or value == "")

    def __array_ufunc__(self, function: np.ufunc, method: str, *operands: Operand) -> "Formula":
        known = function in (*_ARITHMETIC, *_FUNCTIONS, *_COMPARISONS, *_LOGIC)
        if method != "__call__" or not known:
            raise TypeError(f"numpy.{function.__name__} has no spreadsheet form; use .values and stated()")
        return _apply(function, *operands)

    def __array_function__(
        self, function: Any, types: object, args: Sequence[Any], kwargs: Mapping[str, Any]
    ) -> "Formula":
        if function is np.where:
            return where(*args)
        if function is np.clip:
            return _apply(np.minimum, _apply(np.maximum, args[0], args[1]), args[2])
        if function is divide:
            return _apply(np.divide, *args)
        if function in (round_half_up, round_down, round_up):
            return _rounded(function, *args, **kwargs)
        raise TypeError(f"{function.__name__} has no spreadsheet form; use .values and stated()")

    def __array__(self) -> Values:
        raise TypeError("this would drop the formula; use .values where that is meant")

    def __bool__(self) -> bool:
        raise TypeError("a formula is not true or false; use where()")

    def __neg__(self) -> "Formula":
        return _apply(np.negative, self)

    def __invert__(self) -> "Formula":
        return _apply(np.invert, self)

    __add__, __radd__ = _operator(np.add), _operator(np.add, reflected=True)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, reflected=True)
    __mul__, __rmul__ = _operator(np.multiply), _operator(np.multiply, reflected=True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, reflected=True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, reflected=True)
    __and__, __or__ = _operator(np.bitwise_and), _operator(np.bitwise_or)
    __lt__, __le__ = _operator(np.less), _operator(np.less_equal)
    __gt__, __ge__ = _operator(np.greater), _operator(np.greater_equal)
    __eq__, __ne__ = _operator(np.equal), _operator(np.not_equal)  # type: ignore[assignment]


def as_formula(operand: Operand) -> Formula:
    if isinstance(operand, Formula):
        return operand
    values = np.array(operand)
    if values.dtype.kind in "Uiu":
        values = values.astype(object if values.dtype.kind == "U" else np.float64)
    return Formula(values, lambda row: Constant(values.item(row if values.ndim else 0)))


def values_of(operand: Operand) -> Values:
    """The bare values, for a mask or an iterative fit."""
    return as_formula(operand).values


def is_missing(operand: Operand) -> NDArray[np.bool_]:
    values = values_of(operand)
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))


def _apply(function: np.ufunc, *operands: Operand) -> Formula:
    formulas = [as_formula(operand) for operand in operands]
    with np.errstate(all="ignore"):
        values = np.asarray(function(*(formula.values for formula in formulas)))
    if values.dtype.kind == "f":
        defined = np.isfinite(values)
        for formula in formulas if function is np.power else ():  # numpy says that 1 ** NaN is 1
            defined = defined & ~is_missing(formula)
        values = np.where(defined, values, np.nan)
    name = _LOGIC.get(function, function.__name__)

    def term(row: int) -> Term:
        # A spreadsheet reads an empty cell as 0, so whatever rests on a missing value is settled here.
        for formula in (result, *formulas):
            if formula.lacks(row):
                return Constant(result.value(row))
        arguments = tuple([formula.term(row) for formula in formulas])
        live = [argument for argument in arguments if not isinstance(argument, Constant)]
        if not live:
            return Constant(result.value(row))
        if name in ("and", "or") and len(live) == 1:
            decisive = Constant(name == "or")
            return decisive if decisive in arguments else live[0]
        return Call(name, arguments)

    result = Formula(values, _remembered(term))
    return result


def _remembered(term: Callable[[int], Term]) -> Callable[[int], Term]:
    """A part that a formula uses several times is built once for each row."""
    last: tuple[int, Term] | None = None

    def remembering(row: int) -> Term:
        nonlocal last
        found = last
        if found is None or found[0] != row:
            found = last = row, term(row)
        return found[1]

    return remembering


def _rounded(function: Callable[..., Values], values: Operand, decimals: int = 0) -> Formula:
    formula = as_formula(values)

    def term(row: int) -> Term:
        inner = formula.term(row)
        if isinstance(inner, Constant):
            return Constant(result.value(row))
        return Call(function.__name__, (inner, Constant(decimals)))

    result = Formula(function(formula.values, decimals), term)
    return result


def r0(values: Operand) -> Formula:
    """Whole dollars, halves away from zero; `r2`, `r3` and `r4` keep that many decimals."""
    return _rounded(round_half_up, values, 0)


def r2(values: Operand) -> Formula:
    return _rounded(round_half_up, values, 2)


def r3(values: Operand) -> Formula:
    return _rounded(round_half_up, values, 3)


def r4(values: Operand) -> Formula:
    return _rounded(round_half_up, values, 4)


def where(condition: Operand, then: Operand, otherwise: Operand) -> Formula:
    """A choice by row. It stays live if the condition is a formula, and is settled if it is a plain mask."""
    test, first, second = as_formula(condition), as_formula(then), as_formula(otherwise)

    def term(row: int) -> Term:
        asked = test.term(row)
        if isinstance(asked, Constant):
            return (first if asked.value else second).term(row)
        return Call("if", (asked, first.term(row), second.term(row)))

    return Formula(np.where(test.values, first.values, second.values), _remembered(term))


def only_if(condition: Operand, then: Operand) -> Formula:
    """Missing wherever the condition fails."""
    return where(condition, then, np.nan)


def first_of(*operands: Operand) -> Formula:
    """The first that is not missing. A setting stays live, so that a selection can be typed into the
    workbook."""
    first = as_formula(operands[0])
    if len(operands) == 1:
        return first
    rest = first_of(*operands[1:])
    chosen = where(is_missing(first), rest, first)

    def term(row: int) -> Term:
        preferred = first.term(row)
        if isinstance(preferred, Setting):
            return Call("first_of", (preferred, rest.term(row)))
        return chosen.term(row)

    return Formula(chosen.values, term)


def stated(values: ArrayLike, how: str, *inputs: Operand) -> Formula:
    """Values that no spreadsheet formula gives. `how` is a phrase for the reader, and `inputs` their
    sources."""
    result = as_formula(values)
    if result.values.dtype.kind == "f":
        result = as_formula(np.where(np.isfinite(result.values), result.values, np.nan))
    sources = [as_formula(source) for source in inputs]

    def term(row: int) -> Term:
        return Stated(result.value(row), how, tuple(source.term(row) for source in sources))

    return Formula(result.values, term)
