"""When and where a synthetic book is written. Days are counted as numpy counts them."""

import re
import tomllib
from collections.abc import Iterable
from datetime import date
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_SCOPE = tomllib.loads((files("losscost.simulate") / "scope.toml").read_text(encoding="utf-8"))

LATEST_YEAR: int = _SCOPE["latest_accident_year"]
EVALUATION_DATE = date(LATEST_YEAR + 1, 3, 31)
PRIOR_EFFECTIVE_DATE = date(LATEST_YEAR + 1, 7, 1)
EFFECTIVE_DATE = date(LATEST_YEAR + 2, 7, 1)
# Every review trends to this one date, so the truth is stated at it.
TREND_DATE = date(LATEST_YEAR + 3, 7, 1)

FIRST_GL_YEAR = LATEST_YEAR - 19
FIRST_YEAR = LATEST_YEAR - 11  # of auto and property
YEARS = np.arange(FIRST_GL_YEAR, LATEST_YEAR + 3)  # every year in which a policy is in force
DAYS_A_YEAR = 365.25
GROWTH = 0.10  # the continuous yearly rate, which puts most records in the years that reviews weigh

COMPANIES = ("SYNTH_A", "SYNTH_B", "SYNTH_C")
TYPES_OF_POLICY = ("10", "31", "32", "33", "34", "35", "36", "37", "38")
TERRITORIES = ("001", "002", "003")


def day_of(when: date) -> int:
    return int(np.datetime64(when, "D").astype(np.int64))


def month_of(days: ArrayLike) -> Ints:
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def year_index(days: ArrayLike) -> Ints:
    """The place in YEARS."""
    starts = [day_of(date(year, 1, 1)) for year in YEARS]
    return np.searchsorted(starts, np.asarray(days), side="right") - 1


def a_year_after(days: Ints) -> Ints:
    month = month_of(days)
    start, later = (
        m.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) for m in (month, month + 12)
    )
    after: Ints = later + days - start
    return after


def years_to_trend_date(days: ArrayLike) -> Floats:
    return (day_of(TREND_DATE) - np.asarray(days, dtype=np.float64)) / DAYS_A_YEAR


def chosen_states(states: str | Iterable[str] | None) -> tuple[str, ...]:
    """Postal codes in order, from a list or from text separated by commas or spaces."""
    if states is None:
        return tuple(_SCOPE["default_states"])
    text = states if isinstance(states, str) else ",".join(states)
    named = set(re.findall(r"[^,\s]+", text.upper()))
    unknown = sorted(named - {"ALL", *_SCOPE["jurisdictions"]})
    if unknown or not named:
        problem = (
            f"{unknown[0][:40]!r} is not the postal code of a jurisdiction" if named else "none is named"
        )
        raise InputError(
            f"--states: {problem}. Give two-letter codes separated by commas or spaces, or `all`."
        )
    return tuple(sorted(_SCOPE["jurisdictions"] if "ALL" in named else named))
