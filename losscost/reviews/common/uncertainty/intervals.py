"""The 90% interval for the change that is truly needed."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any
from zlib import crc32

import numpy as np

from losscost.formulas import Operand, stated, values_of
from losscost.formulas.formula import Values
from losscost.formulas.group import Group
from losscost.methods.intervals import (
    StandardError,
    central_interval,
    complement_error,
    draw_errors,
    experience_error,
    true_ratios,
)
from losscost.methods.rounding import round_half_up
from losscost.reviews.common.keys import is_state
from losscost.reviews.common.uncertainty.settings import Uncertainty
from losscost.reviews.common.uncertainty.tables import SOURCES
from losscost.reviews.rows import Rows
from losscost.reviews.work import Work

YEAR_SPREAD = 0.02
"""How far a year's ratio strays however many claims it has, with the weather and the economy."""
UNMEASURED_SHARE = 0.25
"""The error of a tail, or of a link with fewer than two ratios, as a share of the growth that it adds."""
_ANSWERS = ("average_experience_ratio", "credibility_weighted_ratio", "indicated_change")
_TREND = 2


@dataclass(frozen=True)
class Evidence:
    """What stands behind the rows of `statewide_indication`, a value for each."""

    indications: Rows
    years: Rows
    """The experience years, under the indications' keys, with `experience_ratio` and the labels `weight`,
    `claims`, `volume` and `trend_years`."""
    complement_years: Values
    claim_variance: Values
    effects: dict[Hashable, Values]
    """Of the scenarios. Those whose names begin `development` or `trend` are independent errors."""
    storm_error: Values | None = None
    """Of a normal storm load, as a share of the losses."""


def mean_error(members: Group, values: Operand, development: Operand = 0.0) -> Values:
    """The standard error of each row's mean of its members. With fewer than two it rests on `development`."""
    values, count = values_of(values), members.count(values)
    spread = np.maximum(members.mean(values**2).values - members.mean(values).values ** 2, 0.0)
    measured = np.sqrt(spread / np.maximum(count - 1, 1))
    return np.where(count > 1, measured, UNMEASURED_SHARE * np.abs(values_of(development)))


def fill_intervals(work: Work[Any], sheet: Rows, evidence: Evidence, shares: dict[str, Values]) -> None:
    """The sheet has a row for each indication, and one for each state, which averages them by `shares`."""
    rules: Uncertainty = work.settings.uncertainty
    indications = evidence.indications
    errors = _errors(work, evidence, rules)
    ratios, names = 1 + indications.key("indicated_change"), indications.names()

    def truths(row: int) -> Values:
        # Trend goes wrong everywhere at once, and the rest in each indication by itself.
        seeds = [
            [rules.seed, n, 0 if n == _TREND else crc32(names[row].encode())] for n in range(len(SOURCES))
        ]
        return true_ratios(ratios[row], sum(map(draw_errors, errors[row], seeds)))

    figures = np.full((len(sheet), 2 + len(SOURCES)), np.nan)
    draws = {row: truths(row) for row in errors}
    places = sheet.key(sheet.sheet.table.key_names[0])
    for figure, own, place in zip(figures, sheet.find(indications).tolist(), places, strict=True):
        weights = {own: 1.0} if own >= 0 else {n: s for n, s in enumerate(shares[place].tolist()) if s}
        if weights and weights.keys() <= draws.keys():
            sizes = np.array([[share * e.size for e in errors[row]] for row, share in weights.items()])
            figure[:2] = central_interval(sum(share * (draws[row] - 1) for row, share in weights.items()))
            figure[2:] = np.sqrt((sizes**2).sum(axis=0))
            figure[2 + _TREND] = sizes[:, _TREND].sum()
    hows = ["the 5th percentile of seeded draws", "the 95th percentile of seeded draws"]
    hows += ["a standard error of the indication"] * len(SOURCES)
    columns = ["low_change", "high_change", *(source.name for source in SOURCES)]
    for column, values, how in zip(columns, figures.T, hows, strict=True):
        sheet[column] = stated(round_half_up(values, 3), how, sheet["indicated_change"])


def _errors(work: Work[Any], evidence: Evidence, rules: Uncertainty) -> dict[int, list[StandardError]]:
    """The errors of each indication that can have an interval, in the order of `SOURCES`."""
    rows, years = evidence.indications, evidence.years
    years = years.where(np.isfinite(years.key("experience_ratio")))
    owners = years.find(rows)
    given = np.logical_or.reduce([rows.sheet.is_given(column) for column in _ANSWERS])
    expected = np.nan_to_num(rows.key("expected_experience_ratio"), nan=1.0)
    average, credibility = rows.key("average_experience_ratio"), rows.key("credibility")
    development, fits = (_independent(evidence, source) for source in ("development", "trend"))
    found = {}
    for row, name in enumerate(rows.names()):
        place, level = name.partition("/")[0], 1 + rows.key("indicated_change")[row]
        about = name.replace("/", " "), place if is_state(place) else ""
        own = years.where(owners == row)
        own = own.where(own.key("volume") > 0)
        weights, claims, volume = (own.key(label) for label in ("weight", "claims", "volume"))
        if given[row] or not (len(own) > 1 and claims.sum() > 0 and level > 0 and weights.sum() > 0):
            thin = "it needs claims, and two years of experience" if level > 0 else "it has no indication"
            cause = "its answer is given" if given[row] else thin
            work.note(f"{about[0]} has no interval, as {cause}.", about[1])
            continue
        if not development[row] and credibility[row]:
            work.note(f"The interval of {about[0]} leaves out development: nothing measures it.", about[1])
        counts = claims.sum() * volume / volume.sum()
        losses, degrees = experience_error(
            own.key("experience_ratio"), weights, counts, level, evidence.claim_variance[row], YEAR_SPREAD
        )
        losses = math.hypot(losses, 0 if evidence.storm_error is None else level * evidence.storm_error[row])
        trusted, rest = credibility[row], 1 - credibility[row]
        trended = trusted * average[row] * np.average(own.key("trend_years"), weights=weights)
        trended += rest * expected[row] * evidence.complement_years[row]
        complement = complement_error(
            average[row] - expected[row], losses, rules.complement_error * expected[row]
        )
        found[row] = [
            StandardError(trusted * losses, degrees),
            StandardError(development[row]),
            StandardError(math.hypot(rules.trend_error * trended, fits[row])),
            StandardError(rest * float(complement)),
        ]
    return found


def _independent(evidence: Evidence, source: str) -> list[float]:
    """The sum is exact, so that other states' scenarios cannot change its last bit."""
    chosen = [e for name, e in evidence.effects.items() if isinstance(name, tuple) and name[0] == source]
    squares = np.nan_to_num(np.reshape(chosen, (len(chosen), len(evidence.indications)))) ** 2
    return [math.sqrt(math.fsum(column)) for column in squares.T.tolist()]


def volume_shares(volume: Values) -> Values:
    """Each part's share of a state. Without any volume the parts count alike, as in the summary."""
    volume = np.maximum(np.nan_to_num(volume), 0.0)
    return np.asarray(volume / volume.sum() if volume.any() else np.ones(len(volume)) / len(volume))
