"""Minimum bias: one relativity for each level of each variable, whose product fits the cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.methods.arrays import Floats, as_floats

MOST_PASSES = 10_000
_RUNAWAY = 1e30  # negative ratios can make the passes grow without bound


@dataclass(frozen=True)
class Relativities:
    """A fit. The equations fix only the cells' products; the order of the variables fixes each one's
    scale."""

    by_level: tuple[dict[Any, float], ...]
    """For each variable, the relativity of each level."""
    fitted: Floats
    """For each cell, the product of its relativities."""
    converged: bool


def one_way(ratios: ArrayLike, weights: ArrayLike, variables: Sequence[ArrayLike]) -> Relativities:
    """Each level's weighted mean ratio, with no regard to the other variables. Both fits below start here."""
    return _iterate(ratios, weights, variables, tolerance=np.inf, passes=0)


def bailey(
    ratios: ArrayLike, weights: ArrayLike, variables: Sequence[ArrayLike], tolerance: float = 1e-4
) -> Relativities:
    """Bailey's balance principle, which is also a Poisson GLM with a log link.

    `variables` holds each variable's level for every cell. A pass updates them in that order, and the fit
    stops after the first pass that moves no relativity by `tolerance`. A level with no weight gets 1, and one
    whose losses are negative gets 0.
    """
    return _iterate(ratios, weights, variables, tolerance)


def least_squares(
    ratios: ArrayLike, weights: ArrayLike, variables: Sequence[ArrayLike], tolerance: float = 1e-4
) -> Relativities:
    """Minimise the squared errors of weight x ratio, which are dollars. Otherwise like `bailey`."""
    return _iterate(ratios, weights, variables, tolerance, squares=True)


def _iterate(
    ratios: ArrayLike,
    weights: ArrayLike,
    variables: Sequence[ArrayLike],
    tolerance: float,
    *,
    passes: int = MOST_PASSES,
    squares: bool = False,
) -> Relativities:
    ratios, weights = as_floats(ratios), as_floats(weights)
    if not (np.isfinite(ratios).all() and np.isfinite(weights).all() and (weights >= 0).all()):
        raise ValueError("minimum bias needs finite ratios, and weights of 0 or more")
    coded = [np.unique(np.asarray(variable), return_inverse=True) for variable in variables]
    places = [place for _, place in coded]
    found = [_quotient(place, weights * ratios, weights) for place in places]

    weights = weights**2 if squares else weights
    losses, converged = weights * ratios, passes == 0
    for _ in range(passes):
        moved = 0.0
        for number, place in enumerate(places):
            others = _product(found, places, leaving=number)
            scale = others if squares else 1.0
            new = _quotient(place, losses * scale, weights * others * scale)
            moved, found[number] = max(moved, np.abs(new - found[number]).max(initial=0.0)), new
        converged = bool(moved < tolerance)
        if converged or moved > _RUNAWAY:
            break
    pairs = zip(coded, found, strict=True)
    by_level = (dict(zip(levels.tolist(), values.tolist(), strict=True)) for (levels, _), values in pairs)
    return Relativities(tuple(by_level), _product(found, places), converged)


def _product(found: list[Floats], places: list[NDArray[np.intp]], leaving: int = -1) -> Floats:
    product = np.ones(len(places[0]))
    for number, place in enumerate(places):
        if number != leaving:
            product *= found[number][place]
    return product


def _quotient(place: NDArray[np.intp], numerator: Floats, denominator: Floats) -> Floats:
    above, below = np.bincount(place, numerator), np.bincount(place, denominator)
    return as_floats(np.divide(np.maximum(above, 0.0), below, out=np.ones(len(below)), where=below > 0))
