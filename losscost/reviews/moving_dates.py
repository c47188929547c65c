"""Dates that move with the records: `evaluation_date = "latest"`, and others such as `"+15 months"`."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from losscost.errors import InputError
from losscost.methods.trend import add_months

LatestQuarter = Callable[[], date | None]
"""Gives the end of the latest closed quarter that has records. It is called only if a review asks."""

_RELATIVE = re.compile(r"([+-]) ?(\d{1,3}) ?months?", re.IGNORECASE)


def follows_latest(document: dict[str, Any]) -> bool:
    return str(document.get("evaluation_date")).strip().lower() == "latest"


def with_real_dates(document: dict[str, Any], latest: LatestQuarter | None, source: object) -> dict[str, Any]:
    """A relative date counts from the day after the evaluation."""
    evaluation = document.get("evaluation_date")
    if follows_latest(document):
        if (evaluation := latest() if latest else None) is None:
            raise InputError(
                f'{source}: evaluation_date = "latest" needs records from a quarter that has closed. '
                "Put them in inbox/, or write a date."
            )
        document = document | {"evaluation_date": evaluation}
    try:
        start = date.fromisoformat(str(evaluation).strip()[:10]) + timedelta(days=1)
        add_months(start, -999), add_months(start, 999)
    except (ValueError, OverflowError):
        return document  # the settings' own check says what is wrong with it
    return _resolved(document, start, f"{source}: ")


def _resolved(table: dict[str, Any], start: date, prefix: str) -> dict[str, Any]:
    resolved = dict(table)
    for key, value in table.items():
        if isinstance(value, dict):
            resolved[key] = _resolved(value, start, f"{prefix}{key}.")
        elif key.endswith("_date") and isinstance(value, str) and not _looks_fixed(value):
            if not (found := _RELATIVE.fullmatch(value.strip())):
                raise InputError(
                    f"{prefix}{key} = {value[:80]}: write a date as YYYY-MM-DD, or count from the day "
                    'after evaluation_date, as in "+15 months" or "-9 months".'
                )
            resolved[key] = add_months(start, int(found[1] + found[2]))
    return resolved


def _looks_fixed(text: str) -> bool:
    return text.strip()[:1].isdigit() and "month" not in text.lower()
