"""Aggregate limits: what a cap on a policy's yearly total takes off its losses."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.methods.arrays import Floats, as_floats

STEPS_PER_LIMIT = 500
HIGHEST_MULTIPLE = 200
"""An aggregate limit above this many occurrence limits counts as this many."""


@dataclass(frozen=True)
class MixedNegativeBinomial:
    """A policy's yearly number of occurrences. A component has mean r / beta, and the weights total 1."""

    weights: ArrayLike
    r: ArrayLike
    beta: ArrayLike

    @property
    def mean(self) -> float:
        return float(np.sum(as_floats(self.weights) * as_floats(self.r) / as_floats(self.beta)))


def aggregate_ratios(
    limited_average_severity: Callable[[Floats], Floats],
    frequency: MixedNegativeBinomial,
    limit: float,
    aggregate_limits: ArrayLike,
) -> Floats:
    """The share of the losses within an occurrence limit that each aggregate limit leaves.

    Sizes are put on a grid that keeps their mean. The yearly total then has the distribution that Panjer's
    recursion gives, found here by a Fourier transform.
    """
    step = limit / STEPS_PER_LIMIT
    severities = limited_average_severity(step * np.arange(STEPS_PER_LIMIT + 1, dtype=np.float64))
    size_exceeds = np.diff(severities) / step
    steps = np.minimum(as_floats(aggregate_limits) / step, HIGHEST_MULTIPLE * STEPS_PER_LIMIT)
    needed = STEPS_PER_LIMIT * int(np.ceil(steps.max(initial=1) / STEPS_PER_LIMIT))

    # Damping keeps totals beyond the end of the grid from wrapping round to its start.
    points = 2 * needed
    damping = 1e-10 ** (np.arange(points) / points)
    one_less = 1 - damping[1] * np.exp(-2j * np.pi * np.arange(needed + 1) / points)
    size = one_less * np.fft.rfft(size_exceeds * damping[:STEPS_PER_LIMIT], points)
    total = np.zeros_like(size)
    for weight, r, beta in np.broadcast(frequency.weights, frequency.r, frequency.beta):
        total -= weight * np.expm1(-r * _log1p(size / beta))
    total_exceeds = (np.fft.irfft(total / one_less, points) / damping)[:needed]

    limited_total = step * np.cumsum(np.append(0.0, total_exceeds))
    kept = np.interp(steps, np.arange(needed + 1), limited_total)
    return as_floats(np.minimum(kept / (frequency.mean * severities[-1]), 1.0))


def _log1p(z: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """numpy's loses a small complex argument, and beta may be 1e13."""
    size = np.log1p(z.real * (2 + z.real) + z.imag**2) / 2
    return np.asarray(size + 1j * np.arctan2(z.imag, 1 + z.real))
