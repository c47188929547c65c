"""Risk load, by Meyers' competitive market model.

All sizes are scaled by one uncertain factor, which has three values: low, 1 and high. An argument that is a
sequence has one entry for each, in that order. A risk load is lambda times a risk.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats


def severity_scales(variance: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The three values of a scale with mean 1: the points of Gauss-Hermite quadrature."""
    spread = np.sqrt(3 * as_floats(variance))
    return 1 - spread, as_floats(1.0), 1 + spread


def expected(values: Sequence[ArrayLike]) -> Floats:
    """The mean over the three scales, whose chances are 1/6, 2/3 and 1/6."""
    low, middle, high = map(as_floats, values)
    return (low + 4 * middle + high) / 6


def process_risk(
    severities: Sequence[ArrayLike], second_moments: Sequence[ArrayLike], count_dispersion: ArrayLike
) -> Floats:
    """The variance that one occurrence adds by chance, from its limited moments."""
    squares = [as_floats(severity) ** 2 for severity in severities]
    return expected(second_moments) + as_floats(count_dispersion) * expected(squares)


def parameter_risk(
    severities: Sequence[ArrayLike],
    book_severities: Sequence[ArrayLike],
    frequency_variance: ArrayLike,
    frequency_occurrences: ArrayLike,
    severity_occurrences: ArrayLike,
) -> Floats:
    """The variance that one occurrence adds because it shares an error of estimate with the insurer's book.

    `book_severities` are averages over the book's limits. The last two arguments are the numbers of
    occurrences in the book that share the error in frequency, and the error in severity.
    """
    joint = expected([as_floats(a) * as_floats(b) for a, b in zip(severities, book_severities, strict=True)])
    covariance = joint - expected(severities) * expected(book_severities)
    of_frequency = as_floats(frequency_variance) * as_floats(frequency_occurrences) * joint
    return 2 * (of_frequency + as_floats(severity_occurrences) * covariance)
