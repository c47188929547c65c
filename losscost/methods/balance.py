"""From fitted relativities to ones that can be charged: credibility first, and then balance."""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.averages import weighted_mean


def geometric_weighted(credibility: ArrayLike, relativity: ArrayLike) -> Floats:
    """The relativity to the power of its credibility, which pulls it toward 1. One of 0 becomes 1."""
    relativity = as_floats(relativity)
    return np.where(relativity <= 0, 1.0, np.maximum(relativity, 0.0) ** as_floats(credibility))


def balanced(relativities: ArrayLike, weights: ArrayLike) -> Floats:
    """The relativities over their weighted mean along the last axis; as they are, if that is not above 0."""
    mean = weighted_mean(relativities, weights)[..., None]
    return as_floats(relativities) / np.where(mean > 0, mean, 1.0)


def share_off_balance(relativity: ArrayLike, off_balance: ArrayLike, variables: ArrayLike) -> Floats:
    """Bring the mean cell from `off_balance` to 1, each of the variables taking an equal share."""
    return divide(relativity, as_floats(off_balance) ** divide(1.0, variables))
