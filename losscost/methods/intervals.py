"""How far a credibility-weighted ratio may be from the truth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide

_PRIOR_DEGREES = 8
"""The variance that the claim count implies weighs as much as this many more years of scatter."""


class StandardError(NamedTuple):
    size: float
    degrees: float = np.inf
    """Of freedom. The fewer there are, the less sure the size, and the longer the tails of the error."""


def experience_error(
    ratios: ArrayLike,
    weights: ArrayLike,
    claims: ArrayLike,
    level: float,
    claim_variance: float,
    year_spread: float = 0.0,
) -> StandardError:
    """The standard error of the weighted mean of some years' ratios, whose true mean is about `level`.

    A year with n expected claims has a relative variance of `claim_variance / n + year_spread ** 2`. For
    Poisson counts `claim_variance` is 1 plus the squared coefficient of variation of a claim. A few years
    cannot measure a variance alone, so their scatter only scales that one.
    """
    ratios, weights = as_floats(ratios), as_floats(weights)
    variances = level**2 * (claim_variance / as_floats(claims) + year_spread**2)
    scatter = np.sum((ratios - np.average(ratios, weights=1 / variances)) ** 2 / variances)
    degrees = _PRIOR_DEGREES + len(ratios) - 1
    scale = (_PRIOR_DEGREES + scatter) / degrees
    return StandardError(float(np.sqrt(scale * np.sum(weights**2 * variances)) / weights.sum()), degrees)


def complement_error(gap: ArrayLike, own_error: ArrayLike, usual_error: ArrayLike) -> Floats:
    """The root mean square error of a complement, once the experience is seen to lie `gap` away from it.

    Complements miss by `usual_error` in general. A gap that the experience's `own_error` cannot explain is
    laid on the complement, and a small one speaks for it.
    """
    own, usual = as_floats(own_error) ** 2, as_floats(usual_error) ** 2
    share = np.nan_to_num(divide(usual, usual + own))
    return as_floats(np.sqrt(share * own + (share * as_floats(gap)) ** 2))


def draw_errors(error: StandardError, seed: Sequence[int], pairs: int = 5_000) -> Floats:
    """Student's t errors, each with its opposite so that they centre on 0. A seed gives the same draws."""
    generator = np.random.default_rng(list(seed))
    finite = np.isfinite(error.degrees)
    draws = generator.standard_t(error.degrees, pairs) if finite else generator.standard_normal(pairs)
    return error.size * np.concatenate([draws, -draws])


def true_ratios(ratio: float, errors: ArrayLike) -> Floats:
    """The truths that these errors of a ratio imply. They stay positive, and reach further up than down."""
    return as_floats(ratio * np.exp(np.clip(as_floats(errors) / ratio, -20, 20)))


def central_interval(draws: ArrayLike, probability: float = 0.9) -> tuple[float, float]:
    """The ends between which that share of the draws lie, with as many below as above."""
    low, high = np.quantile(as_floats(draws), [(1 - probability) / 2, (1 + probability) / 2])
    return float(low), float(high)
