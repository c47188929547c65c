"""Consistent limit factors: each higher limit costs more, and each further dollar of it costs no more.

Factors and steps are in whole hundredths. A step is the rise from one limit to the next, and its width is the
dollars between them. The adjustment starts at an anchor, which keeps its factor, and works outward.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.methods.arrays import Floats, as_floats
from losscost.methods.rounding import round_down, round_up


def least_step(minimum: ArrayLike, width: ArrayLike, step_above: ArrayLike, width_above: ArrayLike) -> Floats:
    """The smallest step that is no cheaper per dollar than the step above it."""
    matching = round_up(as_floats(step_above) * as_floats(width) / as_floats(width_above))
    return as_floats(np.maximum(as_floats(minimum), matching))


def greatest_step(width: ArrayLike, step_below: ArrayLike, width_below: ArrayLike) -> Floats:
    """The largest step that is no dearer per dollar than the step below it."""
    return round_down(as_floats(step_below) * as_floats(width) / as_floats(width_below))


def breaks_consistency(rise_per_dollar: ArrayLike, rise_below: ArrayLike) -> NDArray[np.bool_]:
    """Whether a factor fails to rise, or rises faster than the one below it. A missing rise passes."""
    rise = as_floats(rise_per_dollar)
    return (rise <= 0) | (rise > as_floats(rise_below))
