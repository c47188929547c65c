"""What a manual says of one row of the policy file."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple


class NotRated(Exception):
    """The manual has no price for the row. The message is the reason."""


class Pair(NamedTuple):
    current: float
    revised: float


UNITY = Pair(1.0, 1.0)


class BuildUp(NamedTuple):
    segment: str
    loss_cost: Pair
    limit_factor: Pair = UNITY
    package_factor: Pair = UNITY
    unit: float = 1.0
    """Exposure per loss cost. No review revises it, or the factors below."""
    class_factor: float = 1.0
    age_factor: float = 1.0
    price_factor: float = 1.0
    deductible_factor: float = 1.0


def priced(pair: Pair, what: str) -> Pair:
    """The pair, if both manuals have the figure."""
    for manual, figure in zip(Pair._fields, pair, strict=True):
        if not figure > 0:
            raise NotRated(f"no {manual} {what}")
    return pair


Bands = Sequence[tuple[float, float]]
"""Each level with its factor, lowest first."""


def banded(bands: Bands, level: float) -> float | None:
    """The factor of the highest level at or below this one."""
    place = bisect_right(bands, level, key=lambda band: band[0])
    return bands[place - 1][1] if place else None
