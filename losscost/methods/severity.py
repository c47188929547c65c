"""Size of loss: the mixed exponential distribution, its limited moments and its fit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats

CANDIDATES_PER_DECADE = 20
MOST_EVALUATIONS = 200


def exponential_limited_mean(mean: ArrayLike, limit: ArrayLike) -> Floats:
    """The mean of min(size, limit), for an exponential size."""
    mean = as_floats(mean)
    return as_floats(mean * (1 - np.exp(-as_floats(limit) / mean)))


def exponential_limited_square(mean: ArrayLike, limit: ArrayLike) -> Floats:
    """The mean of min(size, limit) squared, for an exponential size."""
    mean = as_floats(mean)
    ratio = as_floats(limit) / mean
    return 2 * mean**2 * (1 - (1 + ratio) * np.exp(-ratio))


@dataclass(frozen=True)
class MixedExponential:
    """A size that is drawn from one of several exponentials. The weights total 1."""

    means: ArrayLike
    weights: ArrayLike

    def survival(self, size: ArrayLike) -> Floats:
        """The chance of exceeding each size."""
        return self._mixed(np.exp(-as_floats(size)[..., None] / as_floats(self.means)))

    def limited_average_severity(self, limit: ArrayLike) -> Floats:
        """The mean of min(size, limit)."""
        return self._mixed(exponential_limited_mean(self.means, as_floats(limit)[..., None]))

    def limited_second_moment(self, limit: ArrayLike) -> Floats:
        """The mean of min(size, limit) squared."""
        return self._mixed(exponential_limited_square(self.means, as_floats(limit)[..., None]))

    def _mixed(self, by_component: Floats) -> Floats:
        return as_floats((by_component * as_floats(self.weights)).sum(axis=-1))


def fit_mixed_exponential(sizes: ArrayLike, survival: ArrayLike, maximum_mean: float) -> MixedExponential:
    """The mixture, of any number of components, with the least squared relative gaps to a survival curve.

    Compare two fits by their severities: quite different parameters give nearly the same curve.
    """
    sizes, survival = as_floats(sizes), as_floats(survival)
    if not (np.all(survival > 0) and np.all(sizes > 0) and maximum_mean > sizes.min()):
        raise ValueError("the fit needs positive sizes and survival, and a maximum mean above the least size")
    log_means, weights = _first_guess(sizes, survival, maximum_mean)
    log_means, weights = _polished(sizes, survival, log_means, weights, maximum_mean)
    order = np.argsort(log_means)
    return MixedExponential(np.minimum(np.exp(log_means[order]), maximum_mean), weights[order])


def _first_guess(sizes: Floats, survival: Floats, maximum_mean: float) -> tuple[Floats, Floats]:
    """On a fine grid of means the problem is linear, so it needs no start and has no false minimum."""
    from scipy.optimize import nnls

    steps = int(CANDIDATES_PER_DECADE * np.log10(maximum_mean / sizes.min()) + 1e-9)
    means = maximum_mean / 10 ** (np.arange(steps + 1) / CANDIDATES_PER_DECADE)
    total_one = 1000.0  # a heavy last row holds the weights to a total of 1
    design = np.vstack([np.exp(-sizes[:, None] / means) / survival[:, None], np.full(len(means), total_one)])
    lengths = np.linalg.norm(design, axis=0)
    target = np.append(np.ones(len(sizes)), total_one)
    weights = nnls(design / lengths, target, maxiter=200 * len(means))[0] / lengths

    used = np.flatnonzero(weights > 0)
    run = np.cumsum(np.diff(used, prepend=used[0]) > 1)
    merged = as_floats(np.bincount(run, weights[used]))
    return np.bincount(run, weights[used] * np.log(means[used])) / merged, merged / merged.sum()


def _polished(
    sizes: Floats, survival: Floats, log_means: Floats, weights: Floats, maximum_mean: float
) -> tuple[Floats, Floats]:
    from scipy.optimize import least_squares

    count = len(weights)

    def shares(point: Floats) -> Floats:
        unscaled = np.exp(point[count:])
        return as_floats(unscaled / unscaled.sum())

    def parts(point: Floats) -> Floats:
        return shares(point) * np.exp(-sizes[:, None] / np.exp(point[:count])) / survival[:, None]

    def gaps(point: Floats) -> Floats:
        return as_floats(parts(point).sum(axis=1) - 1)

    def slopes(point: Floats) -> Floats:
        each = parts(point)
        by_mean = each * sizes[:, None] / np.exp(point[:count])
        return np.hstack([by_mean, each - shares(point) * each.sum(axis=1, keepdims=True)])

    lower = np.repeat([np.log(sizes.min()), -300.0], count)
    upper = np.repeat([np.log(maximum_mean), 5.0], count)
    start = np.clip(np.append(log_means, np.log(weights)), lower, upper)
    best = least_squares(gaps, start, slopes, (lower, upper), max_nfev=MOST_EVALUATIONS)
    return best.x[:count], shares(best.x)
