"""Next year's `review.toml`: the dates roll, one-off judgments go, and the comments stay."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from losscost.errors import InputError
from losscost.files.text import decode, read_bytes
from losscost.files.toml import read_toml
from losscost.methods.trend import add_months
from losscost.project import Project
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_settings

ROLLING = (
    "evaluation_date",
    "effective_date",
    "latest_accident_year",
    "indication.multistate_effective_date",
    "trend.assumed_effective_date",
    "experience.accident_years",
    "experience.payment_years",
)
ONE_OFF = (
    "state.*.filed",
    "manual.new_coverages",
    "classes.group_factors",
    "classes.adjustments",
    "classes.off_level",
    "classes.selections",
    "selections",
    "differentials",
)


def next_settings(project: Project, path: Path, calculation: Calculation) -> tuple[str, list[str]]:
    settings = calculation.settings
    try:
        document = tomlkit.parse(decode(read_bytes(path), path).replace("\r\n", "\n"))
    except TOMLKitError:  # stray spaces that only our own reader forgives; the comments are then lost
        document = tomlkit.parse(tomlkit.dumps(read_toml(path)))
    for pattern in ROLLING:
        for holder, key, _ in _found(document, pattern):
            holder[key] = _a_year_on(holder[key])
    for holder, key, dotted in _found(document, "state.*.prior_effective_date"):
        if dotted.split(".")[1].upper() in settings.states:
            holder[key] = settings.effective_date
    dropped = [found for pattern in ONE_OFF for found in _found(document, pattern)]
    for holder, key, _ in dropped:
        del holder[key]
    notes = [f"Not carried over: {', '.join(dotted for *_, dotted in dropped)}."] if dropped else []

    for setting, kind in {
        table.link.setting: table.link.kind for table in calculation.kind.inputs if table.link
    }.items():
        if setting in document:
            successors = _reviews_after(project, kind, str(document[setting]))
            if len(successors) == 1:
                document[setting] = successors[0]
            else:
                notes.append(f"Set {setting} to the review that follows {document[setting]}.")
    return tomlkit.dumps(document), notes


def _found(holder: Any, pattern: str, prefix: str = "") -> Iterator[tuple[Any, str, str]]:
    """The table, the key and the dotted key of each setting that matches."""
    first, _, rest = pattern.partition(".")
    for key in list(holder) if isinstance(holder, dict) else ():
        if first in (key, "*"):
            yield from _found(holder[key], rest, f"{prefix}{key}.") if rest else [(holder, key, prefix + key)]


def _a_year_on(value: Any) -> Any:
    """A date, a year or a list of years. "latest" and relative dates move by themselves."""
    if isinstance(value, list):
        return [_a_year_on(item) for item in value]
    if isinstance(value, str) and value[:4].isdigit() and "-" in value:
        value = date.fromisoformat(value)
    if isinstance(value, date):  # by way of the next day, so that a month end stays one
        return add_months(date(value.year, value.month, value.day) + timedelta(days=1), 12) - timedelta(
            days=1
        )
    return int(value) + 1 if isinstance(value, int) else value


def _reviews_after(project: Project, kind: str, review: str) -> list[str]:
    """The reviews of a kind that take effect after this one."""
    effective = {}
    for name in project.review_names():
        try:
            other = read_settings(project.review(name))
        except InputError:
            continue
        if other.kind.name == kind:
            effective[name] = other.settings.effective_date
    return [name for name, day in effective.items() if day > effective.get(review, date.max)]
