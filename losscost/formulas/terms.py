"""One figure's formula, as a tree. The workbook and `explain` each write it in their own notation."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Constant:
    """A plain value. NaN is a missing one."""

    value: float | bool | str


@dataclass(frozen=True, slots=True)
class Cell:
    """A figure of a table, by the position of its row in the table's sheet."""

    table: str
    row: int
    column: str


@dataclass(frozen=True, slots=True)
class Setting:
    """A number of `review.toml`, by its dotted key. NaN is an optional selection that was not made."""

    key: str
    value: float


@dataclass(frozen=True, slots=True)
class Call:
    """An operation on other terms.

    On single terms: add, subtract, multiply, divide, power, negative, absolute, exp, log, sqrt, minimum,
    maximum, less, less_equal, greater, greater_equal, equal, not_equal, and, or, not, if, first_of,
    and round_half_up, round_down, round_up (value, decimals).
    On lists: sum, product, mean, median, largest, smallest, trimmed_mean (values, drop),
    weighted_mean (values, weights), and slope, intercept, r_squared (values, times).
    """

    name: str
    arguments: tuple["Term", ...]


@dataclass(frozen=True, slots=True)
class TermList:
    """The terms that a sum or an average runs over. None of them is missing."""

    terms: tuple["Term", ...]


@dataclass(frozen=True, slots=True)
class Stated:
    """A value that no spreadsheet formula gives, such as an iterative fit, with how it was found."""

    value: float | bool | str
    how: str
    inputs: tuple["Term", ...] = ()


Term: TypeAlias = Constant | Cell | Setting | Call | TermList | Stated
