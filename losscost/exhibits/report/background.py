"""What the reader should know before the steps: failed checks, notes, the data and the selections."""

import re
from dataclasses import dataclass

from markupsafe import Markup

from losscost.exhibits.formats import heading
from losscost.exhibits.inferred import is_inferred
from losscost.exhibits.report.grids import Grid, grid_of
from losscost.exhibits.report.view import View, prose
from losscost.exhibits.scope import is_regional
from losscost.exhibits.selections import selections_of, setting_text, settings_of, state_of
from losscost.reviews.calculation import checks_of
from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL
from losscost.reviews.work import Note

_PERIODS = ("accident_year", "calendar_year", "period_end")


@dataclass(frozen=True)
class Failure:
    table: str
    claim: Markup
    offenders: list[str]


@dataclass(frozen=True)
class Source:
    path: str
    meaning: Markup
    origin: str
    years: str
    rows: int


@dataclass(frozen=True)
class Choice:
    """Selections that share a reason, each as its key and its values."""

    settings: list[tuple[str, str]]
    reason: str
    inferred: bool


def _concerns(view: View, state: str) -> bool:
    return not state or view.state in (None, state) or is_regional(view.calculation)


def failed_checks(view: View) -> list[Failure]:
    """An offender begins with its keys, so those of other states can be left to their own reports."""
    failures, states = [], view.calculation.settings.states
    for check in checks_of(view.calculation.kind):
        offenders = view.record.failed_checks.get(f"{check.table.name}.{check.name}", [])
        owners = (re.split(r"\W", offender)[0] for offender in offenders)
        own = [
            o
            for o, owner in zip(offenders, owners, strict=True)
            if owner not in states or _concerns(view, owner)
        ]
        if own:
            failures.append(Failure(heading(check.table.name), prose(check.meaning), own))
    return failures


def notes_of(view: View) -> list[Note]:
    """Warnings first."""
    notes = [note for note in view.record.notes if _concerns(view, note.state)]
    return sorted(notes, key=lambda note: not note.warning)


def data_used(view: View) -> list[Source]:
    """The overview counts the rows of all states."""
    calculation, sources = view.calculation, []
    for table in calculation.kind.tables.values():
        if table.name in calculation.inputs.tables and table is not LEFT_OUT:
            rows = calculation[table] if view.state is None else view[table.name]
            origin = "Supplied" if table.path in view.record.inputs else "Records"
            if table.link:
                origin = f"Review {calculation.settings.by_key.get(table.link.setting)}"
            sources.append(Source(table.path, prose(table.meaning), origin, _years(rows), len(rows)))
    return sorted(sources, key=lambda source: source.path.partition("/")[0])


def _years(rows: Rows) -> str:
    keys = [name for name in _PERIODS if name in rows.sheet.table.key_names]
    years = sorted({str(level)[:4] for name in keys for level in set(rows.key(name).tolist())} - {ALL})
    return "–".join(dict.fromkeys(years[:1] + years[-1:]))


def left_out(view: View) -> Grid | str:
    """The records that were left out, or why there is no such list."""
    if LEFT_OUT.name not in view.calculation.inputs.tables:
        return "The experience was supplied as tables, so what was left out of them is not known here."
    rows = view.calculation[LEFT_OUT] if view.state is None else view[LEFT_OUT.name]
    return grid_of(view, rows) if len(rows) else "No verified record was left out."


def selections(view: View) -> list[Choice]:
    by_reason: dict[str, list[tuple[str, str]]] = {}
    for selection in selections_of(view.calculation.settings, view.state):
        values = "; ".join(f"{name} = {setting_text(value)}" for name, value in selection.values.items())
        by_reason.setdefault(selection.reason, []).append((selection.key, values))
    return [Choice(settings, reason, is_inferred(reason)) for reason, settings in by_reason.items()]


def all_settings(view: View) -> dict[str, str]:
    settings = view.calculation.settings
    return {
        key: setting_text(value)
        for key, value in settings_of(settings).items()
        if not key.endswith(".reason") and _concerns(view, state_of(settings, key))
    }
