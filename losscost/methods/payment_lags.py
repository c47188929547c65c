"""How long occurrences take to be paid. Lag 1 is payment in the accident year.

Lag 2 is `r1` times as frequent as lag 1, lag 3 is `r2` times lag 2, and each later lag `r3` times
the one before.
"""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats

_MOST_STEPS = 200
_FARTHEST_LOG = 20.0


def total_frequency(r1: ArrayLike, r2: ArrayLike, r3: ArrayLike) -> Floats:
    """The frequency of all lags together, that of lag 1 being 1."""
    r1 = as_floats(r1)
    return 1 + r1 + r1 * as_floats(r2) / (1 - as_floats(r3))


def relative_frequency(r1: ArrayLike, r2: ArrayLike, r3: ArrayLike, lag: ArrayLike, last_lag: int) -> Floats:
    """The frequency of each lag, that of lag 1 being 1. `last_lag`, at least 3, takes in all later ones."""
    r1, r3, lag = as_floats(r1), as_floats(r3), as_floats(lag)
    late = r1 * as_floats(r2) * r3 ** np.maximum(lag - 3, 0)
    return np.where(lag == 1, 1.0, np.where(lag == 2, r1, np.where(lag < last_lag, late, late / (1 - r3))))


def fit_lags(
    accident_years: ArrayLike, lags: ArrayLike, occurrences: ArrayLike, payment_years: tuple[int, int]
) -> Floats:
    """The most likely r1, r2 and r3, from the occurrences paid between a first and a last year.

    Those years show only some lags of each accident year, so each year is compared within its own.
    """
    years, year_of = np.unique(as_floats(accident_years), return_inverse=True)
    lag = np.arange(1, payment_years[1] - years.min(initial=payment_years[1]) + 2)
    paid_in = years[:, None] + lag - 1
    visible = (payment_years[0] <= paid_in) & (paid_in <= payment_years[1])
    seen = as_floats(accident_years) + as_floats(lags) - 1
    if np.any((seen < payment_years[0]) | (seen > payment_years[1]) | (as_floats(lags) < 1)):
        raise ValueError("an occurrence was paid outside the payment years")
    counts = np.zeros(visible.shape)
    np.add.at(counts, (year_of, np.asarray(lags, dtype=np.intp) - 1), as_floats(occurrences))
    powers = np.column_stack([lag >= 2, lag >= 3, np.maximum(lag - 3, 0)]).astype(np.float64)
    by_year, observed = counts.sum(axis=1), counts.sum(axis=0) @ powers

    def shares_and_likelihood(logs: Floats) -> tuple[Floats, float]:
        exponents = np.where(visible, powers @ logs, -np.inf)
        totals = np.logaddexp.reduce(exponents, axis=1)
        return np.exp(exponents - totals[:, None]), float(observed @ logs - by_year @ totals)

    logs = np.log(np.full(3, 0.5))
    for _ in range(_MOST_STEPS):  # Newton's method: the likelihood is concave in the logarithms
        shares, likelihood = shares_and_likelihood(logs)
        expected = shares @ powers
        curvature = (powers.T * (by_year @ shares)) @ powers - (expected.T * by_year) @ expected
        if np.linalg.eigvalsh(curvature)[0] <= 1e-12 * by_year.sum() or np.abs(logs).max() > _FARTHEST_LOG:
            break
        change = np.linalg.solve(curvature, observed - by_year @ expected)
        while np.abs(change).max() >= 1e-10 and shares_and_likelihood(logs + change)[1] < likelihood:
            change /= 2
        logs = logs + change
        if np.abs(change).max() < 1e-10:
            if logs[2] >= 0:
                raise ValueError("the late lags do not grow fewer")
            return as_floats(np.exp(logs))
    raise ValueError("the fit needs occurrences at lags 1, 2, 3 and later")
