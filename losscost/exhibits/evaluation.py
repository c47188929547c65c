"""The value of any part of a formula, by the same methods that computed the whole."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from losscost.formulas.operations import operation
from losscost.formulas.terms import Call, Cell, Stated, Term, TermList
from losscost.reviews.calculation import Calculation


def value_of(term: Term, calculation: Calculation) -> Any:
    if isinstance(term, Cell):
        return calculation[term.table].data[term.column].item(term.row)
    if isinstance(term, TermList):
        return [value_of(member, calculation) for member in term.terms]
    if not isinstance(term, Call):
        return term.value
    with np.errstate(all="ignore"):
        values = (value_of(argument, calculation) for argument in term.arguments)
        return np.asarray(operation(term.name)(*values)).item()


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
