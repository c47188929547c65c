"""The value of any part of a formula, by the same methods that computed the whole."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from losscost.formulas.terms import Call, Cell, Stated, Term, TermList
from losscost.methods import averages, rounding, trend
from losscost.reviews.calculation import Calculation

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "if": lambda test, then, otherwise: then if test else otherwise,
    "first_of": lambda first, second: first if first == first else second,
    "round_half_up": rounding.round_half_up,
    "round_down": rounding.round_down,
    "round_up": rounding.round_up,
    "sum": averages.total,
    "product": averages.product,
    "mean": averages.mean,
    "median": averages.median,
    "largest": averages.largest,
    "smallest": averages.smallest,
    "trimmed_mean": averages.trimmed_mean,
    "weighted_mean": averages.weighted_mean,
    "slope": lambda values, times: trend.fit_line(values, times).slope,
    "intercept": lambda values, times: trend.fit_line(values, times).intercept,
    "r_squared": lambda values, times: trend.fit_line(values, times).r_squared,
}


def value_of(term: Term, calculation: Calculation) -> Any:
    if isinstance(term, Cell):
        return calculation[term.table].data[term.column].item(term.row)
    if isinstance(term, TermList):
        return [value_of(member, calculation) for member in term.terms]
    if not isinstance(term, Call):
        return term.value
    operation = _OPERATIONS.get(term.name) or getattr(np, term.name)
    with np.errstate(all="ignore"):
        return np.asarray(operation(*(value_of(argument, calculation) for argument in term.arguments))).item()


def dropped_by(mean: Call, calculation: Calculation) -> list[Term]:
    """The members that a trimmed mean leaves out. Of equal values, the earliest is the lowest."""
    members, drop = mean.arguments[0], int(value_of(mean.arguments[1], calculation))
    ordered = sorted(members_of(members), key=lambda member: value_of(member, calculation))
    return [*ordered[:drop], *ordered[len(ordered) - drop :]]


def members_of(term: Term) -> tuple[Term, ...]:
    """A call's arguments, a list's members or a stated value's inputs."""
    if isinstance(term, Call):
        return term.arguments
    if isinstance(term, TermList):
        return term.terms
    return term.inputs if isinstance(term, Stated) else ()


def parts_of(term: Term) -> Iterator[Term]:
    """A term and all that is in it, from left to right."""
    yield term
    for member in members_of(term):
        yield from parts_of(member)
