"""What each operation of a term does, by the same methods that computed the figure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from losscost.methods import averages, rounding, trend

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "if": np.where,
    "first_of": lambda first, second: np.where(first == first, first, second),
    "round_half_up": rounding.round_half_up,
    "round_down": rounding.round_down,
    "round_up": rounding.round_up,
    "sum": averages.total,
    "product": averages.product,
    "mean": averages.mean,
    "median": averages.median,
    "largest": averages.largest,
    "smallest": averages.smallest,
    "trimmed_mean": averages.trimmed_mean,
    "weighted_mean": averages.weighted_mean,
    "slope": lambda values, times: trend.fit_line(values, times).slope,
    "intercept": lambda values, times: trend.fit_line(values, times).intercept,
    "r_squared": lambda values, times: trend.fit_line(values, times).r_squared,
}


def operation(name: str) -> Callable[..., Any]:
    """It takes single values or arrays of them. The members of a list lie along the last axis."""
    return _OPERATIONS.get(name) or getattr(np, name)
