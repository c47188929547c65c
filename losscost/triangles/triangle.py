"""A cumulative triangle, and how a file's cells are laid out as triangles."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from losscost.errors import InputError
from losscost.files.dates import parse_date
from losscost.methods.arrays import Floats

LONGEST_SIDE = 1_000
MOST_CELLS = 20_000_000
LARGEST_VALUE = 1e18
TOTALS = re.compile(r"(grand |sub-?)?totals?\b|sum\b|all( years)?$", re.I)
_YEAR = re.compile(r"(?:[a-z][a-z .]*)?(\d{1,6})(?:[.,]0+)?\*?|(\d{4}) ?[-/] ?(?:\d\d|\d{4})", re.I)
_QUARTER = re.compile(r"(\d{4})[-/ ]?q([1-4])", re.I)
_MONTH = re.compile(r"(\d{4})[-/](0[1-9]|1[0-2])")


@dataclass(frozen=True)
class Triangle:
    keys: tuple[str, ...]
    labels: list[str]
    """Each accident year as the file writes it, oldest first."""
    years: Floats
    ages: Floats
    values: Floats
    """A row for each year and a column for each age; NaN where the file has no value."""

    @property
    def name(self) -> str:
        return "/".join(self.keys)


@dataclass(frozen=True)
class TriangleFile:
    key_names: tuple[str, ...]
    triangles: list[Triangle]
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out in reading."""


@dataclass(frozen=True)
class Cells:
    """One entry for each value that a file holds."""

    lines: Sequence[int]
    keys: Sequence[tuple[str, ...]]
    labels: Sequence[str]
    ages: Floats
    values: Floats


def year_of(label: str) -> float | None:
    """Where a label such as `2019`, `AY 2019`, `2019-20`, `2019Q3` or a date falls in time."""
    if found := _QUARTER.fullmatch(label):
        return int(found[1]) + (int(found[2]) - 1) / 4
    if found := _MONTH.fullmatch(label):
        return int(found[1]) + (int(found[2]) - 1) / 12
    if found := _YEAR.fullmatch(label):
        return float(found[1] or found[2])
    day = parse_date(label) or parse_date(label, is_day_first=True)
    return day.year + (day.month - 1) / 12 if day else None


def age_text(age: float) -> str:
    return f"{age:.10g}"


def lay_out(cells: Cells, path: Path) -> list[Triangle]:
    """A triangle for each combination of keys, in the order in which the file first has them."""
    time = {label: year_of(label) for label in dict.fromkeys(cells.labels)}
    years = np.array([time[label] for label in cells.labels], dtype=np.float64)
    _refuse_odd_cells(cells, years, path)
    members: dict[tuple[str, ...], list[int]] = {}
    for place, keys in enumerate(cells.keys):
        members.setdefault(keys, []).append(place)
    usual_step = _usual_step(np.unique(cells.ages))
    triangles, size = [], 0
    for keys, places in members.items():
        own_years, first, rows = np.unique(years[places], return_index=True, return_inverse=True)
        ages = _age_grid(np.unique(cells.ages[places]), usual_step)
        size += len(own_years) * len(ages)
        if max(len(own_years), len(ages)) > LONGEST_SIDE or size > MOST_CELLS:
            raise InputError(
                f"{path}, from line {cells.lines[places[0]]}: the limits are {LONGEST_SIDE:,} years and ages "
                f"in a triangle and {MOST_CELLS:,} cells in a file. Mend a mistyped age, or split the file."
            )
        columns = np.searchsorted(ages, cells.ages[places])
        _refuse_repeats(cells, places, (rows * len(ages) + columns).tolist(), path)
        values = np.full((len(own_years), len(ages)), np.nan)
        values[rows, columns] = cells.values[places]
        labels = [cells.labels[places[place]] for place in first]
        triangles.append(Triangle(keys, labels, own_years, ages, values))
    return triangles


def _usual_step(ages: Floats) -> float:
    steps = Counter(np.diff(ages).round(6).tolist())
    return float(min(steps, key=lambda step: (-steps[step], step), default=1.0)) or 1.0


def _age_grid(ages: Floats, file_step: float) -> Floats:
    """The ages, with those that the step skips put back: a link must not jump a missing column."""
    step = _usual_step(ages) if len(ages) > 2 else file_step
    grid = [ages[0]]
    for earlier, later in pairwise(ages.tolist()):
        steps = min((later - earlier) / step, LONGEST_SIDE)
        if abs(steps - round(steps)) < 1e-6:
            grid += [earlier + step * n for n in range(1, round(steps))]
        grid.append(later)
        if len(grid) > LONGEST_SIDE:
            break
    return np.array(grid)


def _refuse_odd_cells(cells: Cells, years: Floats, path: Path) -> None:
    if np.isnan(cells.values).all():
        raise InputError(f"{path} has a header but no values. Add the triangle's rows below it.")
    if (odd := np.isnan(years)).any():
        first = int(odd.argmax())
        raise InputError(
            f"{path}, line {cells.lines[first]}: {cells.labels[first][:60]!r} is not an "
            "accident year. Write one such as 2019 or 2019Q3, or remove the row."
        )
    for odd, cause in (
        (~(cells.ages >= 0), "the age is blank or negative. Write it in months or in years."),
        (np.abs(cells.values) > LARGEST_VALUE, "a value is beyond 1e18, the limit. Use larger units."),
    ):
        if odd.any():
            raise InputError(f"{path}, line {cells.lines[int(odd.argmax())]}: {cause}")


def _refuse_repeats(cells: Cells, places: list[int], spots: list[int], path: Path) -> None:
    seen: dict[int, int] = {}
    for place, spot in zip(places, spots, strict=True):
        if (first := seen.setdefault(spot, place)) != place:
            raise InputError(
                f"{path}, line {cells.lines[place]}: accident year {cells.labels[place]} at age "
                f"{age_text(cells.ages[place])} is also on line {cells.lines[first]}. Remove one, or add a "
                "column that tells their triangles apart."
            )
