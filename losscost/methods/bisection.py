"""Finding where a function of one number crosses zero."""

from collections.abc import Callable


def crossing(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function reaches zero, to the last bit. It is the nearer end if there is no crossing."""
    if rising(low) >= 0:
        return low
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return high
