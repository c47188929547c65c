"""The modified Bondy method: carrying development on where a triangle has no ratios.

If each link ratio is a fixed power of the one before, the latest two say how quickly development dies away.
"""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide


def _log(ratio: Floats) -> Floats:
    return np.log(np.where(ratio > 0, ratio, np.nan))


def bondy_ratio(before_last: ArrayLike, last: ArrayLike) -> Floats:
    """The link ratio after these two. It is `last` again unless they are closing in on 1 from one side."""
    a, b = as_floats(before_last), as_floats(last)
    dying_away = ((a > b) & (b > 1)) | ((a > 0) & (a < b) & (b < 1))
    return np.where(dying_away, b ** np.where(dying_away, divide(_log(b), _log(a)), 1.0), b)


def bondy_tail(before_last: ArrayLike, last: ArrayLike, max_decay: ArrayLike = 0.8) -> Floats:
    """The product of all link ratios after these two, or 1 unless `last` is positive.

    Each logarithm is taken to be a fixed share of the one before: the share that the two show, if it lies
    between 0 and `max_decay`, and otherwise `max_decay`.
    """
    b, decay = as_floats(last), as_floats(max_decay)
    log_a, log_b = _log(as_floats(before_last)), _log(b)
    quicker = ((decay * log_a > log_b) & (log_b > 0)) | ((decay * log_a < log_b) & (log_b < 0))
    power = np.where(quicker, divide(log_b, log_a - log_b), divide(decay, 1 - decay))
    return np.where(b > 0, np.maximum(b, 0.0) ** power, 1.0)
