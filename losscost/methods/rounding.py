"""Rounding as a filing does it: on the decimal value, with halves away from zero."""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, overridable


def _round(values: ArrayLike, decimals: int, shift: float, *, upward: bool = False) -> Floats:
    values = as_floats(values)
    scaled = np.abs(values) * 10.0**decimals
    # In binary 1.085 x 0.10 falls just short of 0.1085, so anything this near an edge is on it.
    noise = np.minimum(1e-9 + 2e-15 * scaled, 1e-3)
    whole = np.ceil(scaled - noise) if upward else np.floor(scaled + shift + noise)
    rounded: Floats = np.sign(values) * whole / 10.0**decimals + 0.0  # adding 0.0 clears a negative zero
    return rounded


@overridable
def round_half_up(values: ArrayLike, decimals: int = 0) -> Floats:
    """Round to the nearest, halves away from zero."""
    return _round(values, decimals, 0.5)


@overridable
def round_down(values: ArrayLike, decimals: int = 0) -> Floats:
    """Cut toward zero."""
    return _round(values, decimals, 0.0)


@overridable
def round_up(values: ArrayLike, decimals: int = 0) -> Floats:
    """Round away from zero."""
    return _round(values, decimals, 0.0, upward=True)


def nearest_step(values: ArrayLike, step: ArrayLike) -> Floats:
    """The nearest multiple of `step`, halves away from zero."""
    return _times(round_half_up(as_floats(values) / as_floats(step)), step)


def step_below(values: ArrayLike, step: ArrayLike) -> Floats:
    """The next multiple of `step` toward zero."""
    return _times(round_down(as_floats(values) / as_floats(step)), step)


def step_above(values: ArrayLike, step: ArrayLike) -> Floats:
    """The next multiple of `step` away from zero."""
    return _times(round_up(as_floats(values) / as_floats(step)), step)


def _times(count: Floats, step: ArrayLike) -> Floats:
    return round_half_up(count * as_floats(step), 8)  # 6 x 0.05 is 0.3, not 0.30000000000000004
