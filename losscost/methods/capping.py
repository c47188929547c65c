"""Capping changes, and building back the revenue that the caps take."""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import as_floats
from losscost.methods.averages import weighted_mean

MOST_TRIES = 200


def build_back(factors: ArrayLike, weights: ArrayLike, target: float, lowest: float, highest: float) -> float:
    """The b for which factor x target x b, held between the bounds, has the weighted mean `target`.

    `factors` are the classes' changes relative to one another, and `target` is the overall change, all as
    factors. Without any weight it is 1.
    """
    factors, scale = as_floats(factors), 1.0
    for _ in range(MOST_TRIES):
        mean = float(weighted_mean(np.clip(factors * target * scale, lowest, highest), weights))
        if not mean > 0 or abs(mean - target) < 1e-9:
            break
        scale *= target / mean
    return scale
