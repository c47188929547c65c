"""The walk from one headline to another, one driver at a time."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from losscost.errors import CheckFailed, InputError
from losscost.exhibits.compare.differences import Differences
from losscost.exhibits.compare.drivers import Driver
from losscost.exhibits.compare.halfway import halfway
from losscost.methods.rounding import round_half_up
from losscost.reviews.calculation import Calculation

DECIMALS = 3
MEASURES = ("indicated", "selected")

Headlines = dict[tuple[str, str], Decimal | None]
"""By region and measure, as printed: so the differences between them add up in the printed digits."""


@dataclass(frozen=True)
class Walk:
    first: Decimal | None
    parts: tuple[Decimal | None, ...]
    """One for each leg. A leg that ends without a headline has none, and the next one includes it."""
    second: Decimal | None


@dataclass(frozen=True)
class Split:
    legs: list[tuple[Driver, ...]]
    """The drivers that move in each leg: one, unless the review cannot be computed between them."""
    walks: dict[tuple[str, str], Walk]
    """By region and measure."""
    only_first: list[str]
    only_second: list[str]

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys(region for region, _ in self.walks))


def headlines_of(calculation: Calculation) -> Headlines:
    found: Headlines = {}
    for region, *changes in calculation.headlines().itertuples(index=False):
        for measure, change in zip(MEASURES, changes, strict=True):
            printed = f"{float(round_half_up(change, DECIMALS)) + 0.0:.{DECIMALS}f}"
            found[region, measure] = Decimal(printed) if change == change else None
    return found


def split_headlines(first: Calculation, second: Calculation, differences: Differences) -> Split:
    start, end = headlines_of(first), headlines_of(second)
    common = [key for key in start if key in end]
    wanted = [key for key in common if start[key] is not None and end[key] is not None]
    drivers = differences.drivers if common else []
    stops: list[Headlines] = [start]
    legs: list[tuple[Driver, ...]] = []
    for count in range(1, len(drivers) + 1):
        stop = end if count == len(drivers) else _stop(first, second, differences, drivers[:count], wanted)
        if stop is not None:
            stops.append(stop)
            legs.append(tuple(drivers[sum(map(len, legs)) : count]))
    walks = {key: Walk(start[key], _parts([stop.get(key) for stop in stops]), end[key]) for key in common}
    only_first, only_second = (
        list(dict.fromkeys(key[0] for key in side if key not in walks)) for side in (start, end)
    )
    return Split(legs, walks, only_first, only_second)


def _stop(
    first: Calculation,
    second: Calculation,
    differences: Differences,
    moved: list[Driver],
    wanted: list[tuple[str, str]],
) -> Headlines | None:
    """The headlines part of the way, or None if no valid review lies there."""
    partial = None
    for extended in (False, True):
        try:
            inputs = halfway(first.inputs, second.inputs, differences, moved, extended=extended)
            found = headlines_of(Calculation(inputs))
        except (InputError, CheckFailed):
            continue
        known = [found.get(key) is not None for key in wanted]
        if all(known):
            return found
        partial = partial or (found if any(known) else None)
    return partial


def _parts(stops: list[Decimal | None]) -> tuple[Decimal | None, ...]:
    parts: list[Decimal | None] = [None] * (len(stops) - 1)
    if stops[0] is not None and stops[-1] is not None:
        known = [(place, stop) for place, stop in enumerate(stops) if stop is not None]
        for (_, before), (place, after) in pairwise(known):
            parts[place - 1] = after - before
    return tuple(parts)
