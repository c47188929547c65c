"""Developing a triangle to ultimate, and saying what stands in the way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from losscost.methods.arrays import Floats
from losscost.methods.averages import count, latest_present, mean, trimmed_mean
from losscost.methods.development import factors_to_ultimate, link_ratios, volume_weighted_links
from losscost.methods.mack import StandardErrors, mack_standard_errors
from losscost.triangles.triangle import Triangle, TriangleFile, age_text

LISTED = 6


def simple_links(triangle: Floats) -> Floats:
    """The plain mean of every year's ratio."""
    return mean(link_ratios(triangle).T)


def best_3_of_5_links(triangle: Floats) -> Floats:
    """The latest five ratios without the highest and the lowest; with fewer, the mean of the latest three."""
    ratios = link_ratios(triangle).T
    five, three = (np.where(latest_present(ratios, number), ratios, np.nan) for number in (5, 3))
    return np.where(count(ratios) >= 5, trimmed_mean(five), mean(three))


AVERAGES: dict[str, Callable[[Floats], Floats]] = {
    "volume": volume_weighted_links,
    "simple": simple_links,
    "best-3-of-5": best_3_of_5_links,
}


@dataclass(frozen=True)
class Development:
    triangle: Triangle
    links: Floats
    """From each age to the next; missing at the last."""
    factors: Floats
    latest_ages: Floats
    latest: Floats
    ultimates: Floats
    errors: StandardErrors
    """Those of the volume-weighted chain ladder, whatever the average."""
    notes: list[str]

    @property
    def totals(self) -> tuple[float, float]:
        """The latest values and the ultimates of all the years that have a value."""
        present = ~np.isnan(self.latest)
        return float(self.latest[present].sum()), float(self.ultimates[present].sum())


def develop_all(file: TriangleFile, average: str = "volume") -> list[Development]:
    oldest = max(triangle.ages[-1] for triangle in file.triangles)
    return [develop(triangle, average, oldest) for triangle in file.triangles]


def develop(triangle: Triangle, average: str = "volume", oldest_age: float = 0) -> Development:
    """`oldest_age` is how far the file's other triangles reach."""
    values = triangle.values
    links = AVERAGES[average](values)
    factors, last = factors_to_ultimate(links), latest_present(values, 1)

    def on_diagonal(by_age: Floats) -> Floats:
        return np.where(last.any(axis=1), np.where(last, by_age, 0.0).sum(axis=1), np.nan)

    latest = on_diagonal(values)
    errors = mack_standard_errors(values)
    notes = _notes(triangle, links, errors, average)
    if triangle.ages[-1] < oldest_age:
        notes.append(f"It ends at age {age_text(triangle.ages[-1])}, before others in the file.")
    ages, ultimates = on_diagonal(triangle.ages), latest * on_diagonal(factors)
    return Development(triangle, np.append(links, np.nan), factors, ages, latest, ultimates, errors, notes)


def _notes(triangle: Triangle, links: Floats, errors: StandardErrors, average: str) -> list[str]:
    values, notes = triangle.values, []
    present = ~np.isnan(values)
    if not present.any():
        return ["It has no values."]
    if not values[present].any():
        return ["Every value is zero, so there are no link ratios."]
    if not len(links):
        return ["It has a single age, so there are no link ratios."]

    def ages(mask: np.ndarray | np.bool_) -> str:
        return _listed(map(age_text, triangle.ages[:-1][mask]))

    def years(mask: np.ndarray | np.bool_) -> str:
        return _listed(triangle.labels[row] for row in np.flatnonzero(mask))

    paired = (present[:, :-1] & present[:, 1:]).any(axis=0)
    if not paired.all():
        notes.append(f"No link from age {ages(~paired)}: no year has a value both there and at the next age.")
    if (bare := paired & np.isnan(links)).any():
        cause = "the values there add up to zero" if average == "volume" else "no value there is above zero"
        notes.append(f"No link from age {ages(bare)}: {cause}.")
    if (gapped := (present[:, 1:] & ~present[:, :-1]).sum(axis=1) + present[:, 0] > 1).any():
        notes.append(f"Accident year {years(gapped)} has a gap, and is left out of the links across it.")
    if (falling := links <= 0).any():
        notes.append(f"The link from age {ages(falling)} is not above zero.")
    if len(values) > 2 and values[0, -1] and (values[1:, -1] == 0).all() and values[1:, 0].all():
        notes.append("Every later year falls to zero. If those cells are in the future, leave them blank.")
    if (unpaired := (values[:, :-1] <= 0) & (np.abs(np.diff(values)) > 0)).any():
        left = "Mack's variance" if average == "volume" else "the average"
        notes.append(
            f"Accident year {years(unpaired.any(axis=1))} moves from zero or less, which {left} omits."
        )
    if np.isnan(errors.total) and not np.isnan(links).any():
        lacking = years(np.isnan(errors.by_year) & present.any(axis=1))
        notes.append(f"No standard error for {lacking}: a value is negative, or there are too few ratios.")
    return notes


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:LISTED]) + (f" and {len(names) - LISTED} more" if len(names) > LISTED else "")
