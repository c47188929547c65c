"""Sums and averages along the last axis. All of them skip missing values."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.methods.arrays import Floats, as_floats, divide


def _filled(values: ArrayLike, fill: float) -> Floats:
    """The values with `fill` for the missing ones, and once more in front, so that no axis is empty."""
    values = as_floats(values)
    front = np.full((*values.shape[:-1], 1), fill)
    return np.concatenate([front, np.where(np.isnan(values), fill, values)], axis=-1)


def _last(running: ArrayLike) -> Floats:
    return as_floats(running)[..., -1][()]  # of one list, a number and not an array


def latest_present(values: ArrayLike, number: int | None = None) -> NDArray[np.bool_]:
    """A mask of the last `number` values that are not missing, or of all of them."""
    present = ~np.isnan(as_floats(values))
    from_end = np.cumsum(present[..., ::-1], axis=-1)[..., ::-1]
    return present if number is None else present & (from_end <= number)


def count(values: ArrayLike) -> Floats:
    """How many values there are."""
    return as_floats((~np.isnan(as_floats(values))).sum(axis=-1))


def total(values: ArrayLike) -> Floats:
    """The sum, 0 of nothing. It adds from left to right, so padding never changes the last bit."""
    return _last(np.cumsum(_filled(values, 0.0), axis=-1))


def product(values: ArrayLike) -> Floats:
    """The product, 1 of nothing."""
    return _last(np.cumprod(_filled(values, 1.0), axis=-1))


def largest(values: ArrayLike) -> Floats:
    """The largest value."""
    return as_floats(np.fmax.reduce(as_floats(values), axis=-1, initial=np.nan))


def smallest(values: ArrayLike) -> Floats:
    """The smallest value."""
    return -largest(-as_floats(values))


def mean(values: ArrayLike) -> Floats:
    """The plain mean."""
    return divide(total(values), count(values))


def weighted_mean(values: ArrayLike, weights: ArrayLike) -> Floats:
    """The weighted mean, missing when the weights total 0."""
    values, weights = as_floats(values), as_floats(weights)
    return divide(total(values * weights), total(np.where(np.isnan(values), np.nan, weights)))


def trimmed_mean(values: ArrayLike, drop: ArrayLike = 1) -> Floats:
    """The mean without the `drop` highest and the `drop` lowest. Of five values it is the best 3 of 5."""
    ordered = np.sort(as_floats(values), axis=-1)
    drop = as_floats(drop)[..., None]
    rank = np.arange(ordered.shape[-1])
    kept = (rank >= drop) & (rank < count(ordered)[..., None] - drop)
    return mean(np.where(kept, ordered, np.nan))


def median(values: ArrayLike) -> Floats:
    """The middle value, or the mean of the middle two."""
    return trimmed_mean(values, (count(values) - 1) // 2)
