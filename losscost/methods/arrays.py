"""What the methods compute on.

A review passes its own array type, which records each operation so that the workbook and `explain` show the
very formula that was computed. Methods keep that type by using `as_floats` and numpy's functions alone.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

P = ParamSpec("P")
R = TypeVar("R")


def _overrides_numpy(value: object) -> bool:
    return hasattr(value, "__array_function__") and not isinstance(value, np.ndarray | np.generic)


def as_floats(values: ArrayLike) -> Floats:
    """An array of floats. An array type that overrides numpy's functions passes through."""
    return cast(Floats, values) if _overrides_numpy(values) else np.asarray(values, dtype=np.float64)


def overridable(function: Callable[P, R]) -> Callable[P, R]:
    """Let such an array type take over a function, as it can take over numpy's (NEP 18)."""

    @wraps(function)
    def dispatch(*args: P.args, **kwargs: P.kwargs) -> R:
        for argument in args:
            if _overrides_numpy(argument):
                return cast(R, cast(Any, argument).__array_function__(dispatch, (), args, kwargs))
        return function(*args, **kwargs)

    return dispatch


@overridable
def divide(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient, missing where the denominator is zero."""
    denominator = as_floats(denominator)
    return as_floats(numerator) / np.where(denominator == 0, np.nan, denominator)
