"""Mack's standard error of the volume-weighted chain ladder (ASTIN Bulletin 23, 1993).

A triangle is laid out as in `development`. It may be ragged: a year is projected from its last value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.averages import count, latest_present, total
from losscost.methods.development import factors_to_ultimate, link_ratios, volume_weighted_links


class StandardErrors(NamedTuple):
    by_year: Floats
    total: Floats
    """Of all years together. They share their links, so it exceeds the root of the sum of squares."""


def link_variances(triangle: ArrayLike) -> Floats:
    """Mack's sigma squared for each link, from the years whose earlier value is positive.

    A link with a single ratio takes Mack's extrapolation from the two links before it, or the variance of
    the one before it when there is only one.
    """
    triangle = as_floats(triangle)
    gaps = link_ratios(triangle) - volume_weighted_links(triangle)[..., None, :]
    squares = np.swapaxes(triangle[..., :-1] * gaps**2, -1, -2)
    ratios = count(squares)
    variances = divide(total(squares), np.maximum(ratios - 1, 0))
    for link in range(1, variances.shape[-1]):
        if (single := ratios[..., link] == 1).any():
            last, before = variances[..., link - 1], variances[..., max(link - 2, 0)]
            extrapolated = np.minimum(last, np.fmin(before, divide(last**2, before)))
            variances[..., link] = np.where(single, extrapolated, variances[..., link])
    return variances


def mack_standard_errors(triangle: ArrayLike) -> StandardErrors:
    """The standard error of each year's ultimate and of their sum, with no tail.

    The model makes variance proportional to the value so far: a year at zero has none, and a year that is
    negative, or that needs a link with no variance, has a missing error, as then has the total.
    """
    triangle = as_floats(triangle)
    links, last = volume_weighted_links(triangle), latest_present(triangle, 1)
    ahead = np.cumsum(last, axis=-1)[..., :-1] > 0  # the links that each year has still to pass
    growth = np.where(ahead, links[..., None, :], 1.0)
    reached = np.cumprod(np.concatenate([np.ones_like(triangle[..., :1]), growth], axis=-1), axis=-1)
    projected = np.where(ahead, total(np.where(last, triangle, np.nan))[..., None] * reached[..., :-1], 0.0)

    earlier = np.where(np.isnan(triangle[..., 1:]), np.nan, triangle[..., :-1])
    volume = total(np.swapaxes(earlier, -1, -2))
    noise = link_variances(triangle) * factors_to_ultimate(links)[..., 1:] ** 2
    uncertainty = noise / np.where(volume > 0, volume, np.nan)

    process = _added(np.where(projected < 0, np.nan, projected), noise[..., None, :])
    by_year = process + _added(projected**2, uncertainty[..., None, :])
    together = process.sum(axis=-1) + _added(projected.sum(axis=-2) ** 2, uncertainty)
    return StandardErrors(np.where(last.any(axis=-1), np.sqrt(by_year), np.nan), np.sqrt(together))


def _added(amounts: Floats, rates: Floats) -> Floats:
    """The sum of the products over the links. A rate may be missing only where its amount is zero."""
    return as_floats(np.where(amounts == 0, 0.0, amounts * rates).sum(axis=-1))
