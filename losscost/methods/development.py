"""Loss development: from a cumulative triangle to factors to ultimate.

A triangle has a row for each accident year, oldest first, and a column for each age.
"""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.averages import latest_present, total


def link_ratio(earlier: ArrayLike, later: ArrayLike) -> Floats:
    """Later / earlier, missing unless the earlier value is positive."""
    earlier = as_floats(earlier)
    return np.where(earlier > 0, divide(later, earlier), np.nan)


def link_ratios(triangle: ArrayLike) -> Floats:
    """Each year's ratio from each age to the next."""
    triangle = as_floats(triangle)
    return link_ratio(triangle[..., :-1], triangle[..., 1:])


def volume_weighted_links(triangle: ArrayLike, latest: int | None = None) -> Floats:
    """Column sum over column sum, for the `latest` years that have both ages (all by default).

    Zeros count as zeros. A link is missing where the earlier sum is 0.
    """
    by_age = np.swapaxes(as_floats(triangle), -1, -2)
    earlier, later = by_age[..., :-1, :], by_age[..., 1:, :]
    used = latest_present(earlier + later, latest)
    return divide(total(np.where(used, later, np.nan)), total(np.where(used, earlier, np.nan)))


def factors_to_ultimate(links: ArrayLike, tail: float = 1.0) -> Floats:
    """From each age to ultimate: one more factor than links, the last being the tail."""
    links = as_floats(links)
    onward = np.concatenate([links, np.full((*links.shape[:-1], 1), tail)], axis=-1)
    return np.cumprod(onward[..., ::-1], axis=-1)[..., ::-1]
