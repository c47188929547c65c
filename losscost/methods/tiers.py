"""Tiered rounding: the larger a rate, the coarser its step.

`tiers` are pairs of the least value of a tier and its step, in rising order: `[(0, 0.001), (0.25, 0.01)]`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats
from losscost.methods.rounding import nearest_step, round_half_up, step_above, step_below

Tiers = Sequence[tuple[ArrayLike, ArrayLike]]


def tier_step(values: ArrayLike, tiers: Tiers) -> Floats:
    """The step of each value's tier."""
    values = round_half_up(as_floats(values), 10)  # binary noise must not drop a value into the tier below
    step = as_floats(tiers[0][1])
    for start, size in tiers[1:]:
        step = np.where(values >= as_floats(start), as_floats(size), step)
    return step


def round_to_tier(values: ArrayLike, tiers: Tiers) -> Floats:
    """The nearest multiple of the step, halves up, and at least one step."""
    return np.maximum(nearest_step(values, tier_step(values, tiers)), as_floats(tiers[0][1]))


def tier_below(values: ArrayLike, tiers: Tiers) -> Floats:
    """Round an upper bound inward, to at least one step."""
    return np.maximum(step_below(values, tier_step(values, tiers)), as_floats(tiers[0][1]))


def tier_above(values: ArrayLike, tiers: Tiers) -> Floats:
    """Round a lower bound inward, to at least one step."""
    return np.maximum(step_above(values, tier_step(values, tiers)), as_floats(tiers[0][1]))
