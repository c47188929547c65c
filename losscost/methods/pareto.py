"""The one-parameter Pareto, for the layers where large losses are too few to speak for themselves."""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats
from losscost.methods.bisection import crossing

SHAPES = (0.01, 20.0)


def pareto_conditional_survival(shape: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Floats:
    """The chance that a loss which reaches `lower` reaches `upper`."""
    return (as_floats(lower) / as_floats(upper)) ** as_floats(shape)


def pareto_dollars_per_entrant(shape: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Floats:
    """The mean dollars between `lower` and `upper` of a loss that reaches `lower`."""
    lower, power = as_floats(lower), 1 - as_floats(shape)
    ratio = as_floats(upper) / lower
    with np.errstate(all="ignore"):
        return lower * np.where(np.absolute(power) < 1e-8, np.log(ratio), (ratio**power - 1) / power)


def fit_pareto_shape(
    lower: ArrayLike, upper: ArrayLike, at_risk: ArrayLike, conditional_survival: ArrayLike
) -> float:
    """The most likely shape, from the occurrences at risk in some layers and the share that pass each."""
    width = np.log(as_floats(upper) / as_floats(lower))
    survivors = as_floats(at_risk) * as_floats(conditional_survival)
    stopped = as_floats(at_risk) - survivors
    if not (survivors.sum() > 0 and stopped.sum() > 0):
        raise ValueError("a Pareto fit needs occurrences that pass a layer, and others that stop in one")
    return crossing(lambda shape: np.sum(width * (survivors - stopped / np.expm1(shape * width))), *SHAPES)
