"""Hiding the latest diagonals, and scoring each development choice on what then emerged.

The measure is the same everywhere. Each accident year is projected from its last visible value to its last
hidden one, no further than the visible triangle's last age. Then, over all years and triangles,

    error = sum of |predicted - emerged| / sum of |emerged|

so 0 is perfect, and 1 is what predicting no development at all would score. A link that a choice cannot
compute counts as 1, so that every choice is scored on the same years.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from losscost.methods.arrays import Floats, divide
from losscost.methods.averages import latest_present
from losscost.triangles.triangle import Triangle


@dataclass(frozen=True)
class Trial:
    """One triangle's scored years."""

    triangle: Triangle
    rows: list[int]
    from_ages: Floats
    to_ages: Floats
    known: Floats
    emerged: Floats
    """The change from the known value."""
    predicted: dict[str, Floats]
    """The change that each choice foresaw."""

    def miss(self, choice: str) -> float:
        return float(np.abs(self.predicted[choice] - self.emerged).sum())


@dataclass(frozen=True)
class Score:
    choice: str
    error: float
    bias: float
    """Sum of (predicted - emerged) over the same denominator: above 0, the choice predicted too much."""
    closest: int
    """Triangles on which no choice did better, and some did worse."""


def valuations(triangles: Sequence[Triangle]) -> list[Floats]:
    """When each cell was valued, in the units of the ages.

    The staircase of last values shows how much age makes a year, so ages may be in any unit.
    """
    slopes: Counter[float] = Counter()
    for triangle in triangles:
        rows, columns = np.nonzero(latest_present(triangle.values, 1))
        steps = (-np.diff(triangle.ages[columns]) / np.diff(triangle.years[rows])).round(4)
        slopes.update(steps[steps > 0].tolist())
    in_months = any((np.diff(triangle.ages) > 1).any() for triangle in triangles)
    year = max(slopes, key=lambda slope: slopes[slope], default=12.0 if in_months else 1.0)
    return [(triangle.years[:, None] * year + triangle.ages).round(2) for triangle in triangles]


def without_diagonals(triangles: Sequence[Triangle], diagonals: int) -> list[Triangle]:
    """The triangles as they stood that many valuations ago. All are cut at the same date."""
    pairs = list(zip(triangles, valuations(triangles), strict=True))
    dates = np.unique(np.concatenate([valued[~np.isnan(triangle.values)] for triangle, valued in pairs]))
    first_hidden = dates[max(len(dates) - diagonals, 0)] if len(dates) else 0.0
    return [
        replace(triangle, values=np.where(valued < first_hidden, triangle.values, np.nan))
        for triangle, valued in pairs
    ]


def trial(whole: Triangle, visible: Triangle, links: Mapping[str, Floats]) -> Trial:
    """What each choice's links, found from the visible cells alone, foresaw of the hidden ones."""
    seen, columns = ~np.isnan(visible.values), np.arange(len(whole.ages))
    reach = columns[seen.any(axis=0)].max(initial=-1)
    start = np.where(seen, columns, -1).max(axis=1)
    end = np.where(~np.isnan(whole.values) & (columns <= reach), columns, -1).max(axis=1)
    rows = np.flatnonzero((start >= 0) & (end > start))
    start, end = start[rows], end[rows]
    known = whole.values[rows, start]
    passed = (columns[:-1] >= start[:, None]) & (columns[:-1] < end[:, None])
    predicted = {
        choice: known * (np.where(passed & ~np.isnan(chosen), chosen, 1.0).prod(axis=1) - 1)
        for choice, chosen in links.items()
    }
    emerged = whole.values[rows, end] - known
    return Trial(whole, rows.tolist(), whole.ages[start], whole.ages[end], known, emerged, predicted)


def error(trials: Iterable[Trial], choice: str) -> float:
    sums = np.array([(one.miss(choice), np.abs(one.emerged).sum()) for one in trials]).reshape(-1, 2)
    return float(divide(*sums.sum(axis=0)))


def scores(trials: Sequence[Trial]) -> list[Score]:
    """A score for each choice. The trials must share their choices."""
    choices = list(trials[0].predicted)
    misses = np.array([[one.miss(choice) for choice in choices] for one in trials])
    best = np.isclose(misses, misses.min(axis=1, keepdims=True), rtol=1e-9, atol=1e-9)
    closest = best[~best.all(axis=1)].sum(axis=0)
    movement = sum(np.abs(one.emerged).sum() for one in trials)
    return [
        Score(
            choice,
            error(trials, choice),
            float(divide(sum((one.predicted[choice] - one.emerged).sum() for one in trials), movement)),
            int(wins),
        )
        for choice, wins in zip(choices, closest, strict=True)
    ]
