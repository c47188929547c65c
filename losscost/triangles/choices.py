"""The development choices that a backtest compares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from losscost.methods.arrays import Floats
from losscost.methods.averages import latest_present, total
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.triangles.developing import AVERAGES, best_3_of_5_links
from losscost.triangles.scoring import error, trial, without_diagonals
from losscost.triangles.triangle import Triangle

COMPLEMENT = "complement alone"
CREDIBILITY = "best-3-of-5 with credibility"
CREDIBILITY_YEARS = 3
CONSTANTS = tuple(multiple * 10.0**power for power in range(11) for multiple in (1, 3))
"""The values of K that are tried."""

Links = Mapping[float, float]
"""By the age at which the link starts."""


@dataclass(frozen=True)
class Complement:
    """The wider experience that a triangle leans on, by Z = L / (L + K)."""

    links: Links
    constants: Links | float
    """K. An age without one gives the triangle's own link no weight."""
    years: int = CREDIBILITY_YEARS
    """L is the sum of this many latest years that have passed the link."""


def links_by_age(triangle: Triangle) -> Links:
    return dict(zip(triangle.ages[:-1].tolist(), best_3_of_5_links(triangle.values).tolist(), strict=True))


def choices(visible: Triangle, complement: Complement | None = None) -> dict[str, Floats]:
    """The links of each choice."""
    links = {name: average(visible.values) for name, average in AVERAGES.items()}
    if complement:
        links[COMPLEMENT] = _at_ages(visible, complement.links)
    if complement and (constants := complement.constants):
        constant = _at_ages(visible, constants) if isinstance(constants, Mapping) else np.array(constants)
        links[CREDIBILITY] = _weighted(visible, links[COMPLEMENT], constant, complement.years)
    return links


def _at_ages(triangle: Triangle, by_age: Links) -> Floats:
    return np.array([by_age.get(age, np.nan) for age in triangle.ages[:-1].tolist()])


def _weighted(visible: Triangle, wider: Floats, constant: Floats, years: int) -> Floats:
    own, by_age = best_3_of_5_links(visible.values), visible.values.T
    volume = total(np.where(latest_present(by_age[:-1] + by_age[1:], years), by_age[:-1], np.nan))
    weighted = credibility_weighted(buhlmann_credibility(volume, constant), own, wider)
    return np.where(np.isnan(wider), own, np.where(np.isnan(weighted), wider, weighted))


def pooled_links(triangles: Sequence[Triangle]) -> Links:
    """Best 3 of 5 of the triangles added together. A year's ratio uses those that have both of its ages."""
    years = np.unique(np.concatenate([triangle.years for triangle in triangles]))
    sums: dict[float, Floats] = {}
    for triangle in triangles:
        rows = np.searchsorted(years, triangle.years)
        for column, age in enumerate(triangle.ages[:-1].tolist()):
            pair = triangle.values[:, column : column + 2]
            both = ~np.isnan(pair).any(axis=1)
            sums.setdefault(age, np.zeros((len(years), 2)))[rows[both]] += pair[both]
    return {age: float(best_3_of_5_links(pair)[0]) for age, pair in sums.items()}


def chosen_constant(triangles: Sequence[Triangle], diagonals: int) -> float | None:
    """The K that best predicts these triangles' own latest diagonals, with their sum as the complement."""
    earlier = without_diagonals(triangles, diagonals)
    pool, constants, trials = pooled_links(earlier), np.array(CONSTANTS)[:, None], []
    for whole, visible in zip(triangles, earlier, strict=True):
        links = _weighted(visible, _at_ages(visible, pool), constants, CREDIBILITY_YEARS)
        trials.append(trial(whole, visible, dict(zip(map(str, CONSTANTS), links, strict=True))))
    errors = np.array([error(trials, str(constant)) for constant in CONSTANTS])
    return None if np.isnan(errors).all() else CONSTANTS[int(np.nanargmin(errors))]
