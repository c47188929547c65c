"""The top of the report: the headline, the changes behind it, and their chart."""

from dataclasses import dataclass
from datetime import date

from losscost.exhibits.formats import heading
from losscost.exhibits.report.cells import printed, texts_of
from losscost.exhibits.report.charts import uncertainty
from losscost.exhibits.report.charts.figure import Figure
from losscost.exhibits.report.grids import Grid, grid_of
from losscost.exhibits.report.svg import Series, Strip
from losscost.exhibits.report.view import View, levels_of, split, title_of, varying
from losscost.exhibits.scope import has_overview
from losscost.reviews.common.uncertainty.tables import INTERVALS, SENSITIVITY
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table

_MOST_BARS = 16
_MONTHS = "January February March April May June July August September October November December"


@dataclass(frozen=True)
class Summary:
    changes: list[tuple[str, str]]
    """The large figures, each with its label."""
    facts: list[tuple[str, str]]
    grid: Grid | None
    figures: list[Figure]
    how_sure: list[Figure]
    links: dict[str, str]
    """The other reports of a review of many states."""


def summary_of(view: View) -> Summary:
    declared, settings = view.calculation.kind.summary, view.calculation.settings
    rows = view[declared.table.name]
    headlines = rows.where(True, **declared.headline)
    rows = headlines if view.state is None else rows
    facts = [("Effective", _day(settings.effective_date)), ("Data as of", _day(settings.evaluation_date))]
    grid = grid_of(view, rows, _summary_columns(declared.table), whole=True) if len(rows) else None
    interval, figures = _how_sure(view)
    return Summary(
        _changes(view, headlines), [*interval, *facts], grid, _figures(view, rows), figures, _links(view)
    )


def _how_sure(view: View) -> tuple[list[tuple[str, str]], list[Figure]]:
    """The headline's interval with its label, and the charts."""
    if INTERVALS not in view.exhibits:
        return [], []
    headline = view.calculation.kind.summary.headline
    if view.state is None:
        facts, figures = [], [uncertainty.intervals(view.calculation[INTERVALS].where(True, **headline))]
    else:
        rows = view[INTERVALS]
        label = "90% interval" + (", monoline and package" if "region" in rows.sheet.data else "")
        facts = [(label, text) for text in uncertainty.interval_texts(rows.where(True, **headline)) if text]
        figures = [uncertainty.intervals(rows), uncertainty.sensitivity(view[SENSITIVITY])]
    return facts, [figure for figure in figures if figure.panels]


def _summary_columns(table: Table) -> list[Column]:
    """The volume, the factors to file, and every declared change."""
    return [
        column
        for column in table.columns
        if column.unit == "change"
        or (column.unit == "factor" and column.name.startswith(("current", "selected")))
        or column.name.endswith("aggregate_loss_cost")
    ]


def _figures(view: View, rows: Rows) -> list[Figure]:
    """The charts that stand beside the summary table, one under another."""
    return [figure for figure in [_chart_of_changes(view, rows)] if figure.panels]


def _changes(view: View, headlines: Rows) -> list[tuple[str, str]]:
    declared, found = view.calculation.kind.summary, []
    for name in (declared.selected, declared.indicated):
        known = [value for value in headlines.key(name).tolist() if value == value]
        ends = [printed(declared.table.column(name), end(known)) for end in (min, max) if known]
        label = heading(name) + (", lowest and highest state" if view.state is None else "")
        found.append((label, " to ".join(dict.fromkeys(ends)) or "None"))
    return found


def _chart_of_changes(view: View, rows: Rows) -> Figure:
    declared = view.calculation.kind.summary
    names = varying(rows, declared.table.key_names) or declared.table.key_names[:1]
    if len(rows) > _MOST_BARS and len(names) > 1:
        rows, names = rows.where(True, **{names[-1]: ALL}), names[:-1]
    covers = [*rows.key(declared.selected), *rows.key(declared.indicated)]

    def panel(title: str, part: Rows) -> Strip:
        series = [
            Series(heading(declared.selected), "bars", 1, part.key(declared.selected)),
            Series(heading(declared.indicated), "rings", 2, part.key(declared.indicated)),
        ]
        labels = [title_of(part, names[-1:], levels) for levels in levels_of(part, names[-1:])]
        beside = texts_of(part, declared.table.column(declared.selected))
        return Strip(title, labels, series, style="change", level=0, beside=beside, covers=covers)

    return Figure("The changes at a glance", "", (panel(*part) for part in split(rows, *names[:-1])))


def _links(view: View) -> dict[str, str]:
    if view.state is None:
        return {state: f"states/{state}/report.html" for state in view.record.exhibit_states or ()}
    return {"Overview of all states": "../../report.html"} if has_overview(view.calculation) else {}


def _day(day: date) -> str:
    """In English whatever the locale, so that the same inputs give the same bytes."""
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"
