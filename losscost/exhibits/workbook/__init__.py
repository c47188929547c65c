"""`exhibits.xlsx`: a review laid out like a filing, with every formula live."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path

from xlsxwriter import Workbook

from losscost.exhibits.averaging import averages_of
from losscost.exhibits.numbering import exhibits_of
from losscost.exhibits.scope import rows_in_scope, scope_name
from losscost.exhibits.workbook.addresses import WORKING, Addresses
from losscost.exhibits.workbook.contents import plan_contents, write_contents
from losscost.exhibits.workbook.exhibit import write_copies, write_exhibit
from losscost.exhibits.workbook.figures import Figure, Figures
from losscost.exhibits.workbook.fits import fit_watches
from losscost.exhibits.workbook.given import given_cells, plan_given, write_given
from losscost.exhibits.workbook.layout import plan_exhibit
from losscost.exhibits.workbook.manual_pages import plan_manuals
from losscost.exhibits.workbook.page import Page
from losscost.exhibits.workbook.plan import Plan, headed_plan
from losscost.exhibits.workbook.selections import (
    plan_selections,
    write_selections,
)
from losscost.exhibits.workbook.styles import FONT, Styles
from losscost.exhibits.workbook.text import clean
from losscost.exhibits.workbook.worksheet import QuickWorksheet
from losscost.results.run_record import RunRecord
from losscost.reviews.calculation import Calculation

MOST_ROWS = 100_000
"""Of one exhibit. A longer table stays in its CSV file, and its figures enter formulas as values."""
_TAB_COLOURS = ("#1F3A5F", "#8FA9C8")


@contextmanager
def _without_collection() -> Iterator[None]:
    """Python would search the whole heap for cycles again and again, as the many small objects pile up."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collection()
def write_workbook(calculation: Calculation, record: RunRecord, path: Path, state: str | None) -> Addresses:
    """The workbook of one state, or with None the overview. Returns where each figure and setting is."""
    exhibits, plans = exhibits_of(calculation), {}
    notes = [note.text for note in record.notes if not note.state or state in (None, note.state)]
    for name, exhibit in exhibits.items():
        rows = rows_in_scope(calculation, name, state)
        if len(rows) > MOST_ROWS:
            notes.append(f"Exhibit {exhibit.number} is too long for the workbook. See {exhibit.table.path}.")
        elif rows:
            plans[name] = plan_exhibit(exhibit, rows, averages_of(calculation, exhibits, exhibit, state))
    figures = Figures(Addresses(calculation, plans))

    contents, selections, manuals = plan_contents(record), plan_selections(), plan_manuals(calculation, state)
    given = [plan_given()] if given_cells(figures) else []
    remarks = [Plan("Notes", "Notes", "What the run found, and what it did about it.")] if notes else []
    sections: dict[str, list[Plan]] = {"Summary": []}
    for name, plan in plans.items():
        sections.setdefault(exhibits[name].section, []).append(plan)
    sections["Summary"] += [selections, *given, *manuals, *remarks]

    book = _Book(path, record, calculation, state)
    first = book.add(contents, style="cover")
    for number, members in enumerate(sections.values()):
        for plan in members:
            book.add(plan).worksheet.set_tab_color(_TAB_COLOURS[number % 2])
    for name, plan in plans.items():
        write_exhibit(book.pages[plan.name], exhibits[name], figures, record)
    for plan in manuals:
        write_copies(book.pages[plan.name], figures)
    for plan in given:
        write_given(book.pages[plan.name], figures)
    for note in notes:
        book.pages["Notes"].paragraph(note, "lined")
    watches = fit_watches(figures, contents.name)
    if figures.formulas.working:
        sections["Appendix"] = [_write_working(book, figures)]
    names = write_selections(book.pages[selections.name], figures, state)
    write_contents(first, figures, record, state, sections, watches)
    book.close(names)
    return figures.addresses


class _Book:
    def __init__(self, path: Path, record: RunRecord, calculation: Calculation, state: str | None) -> None:
        self._book = Workbook(path, {"in_memory": True, "default_format_properties": FONT})
        # A fixed date, so that the same inputs give the same bytes.
        created = datetime.combine(calculation.settings.evaluation_date, time())
        self._book.set_properties({"title": clean(record.title)[:250], "created": created})
        self._styles, self._title, self._scope = (
            Styles(self._book),
            record.title,
            scope_name(calculation, state),
        )
        self.pages: dict[str, Page] = {}

    def add(self, plan: Plan, style: str = "title") -> Page:
        worksheet = self._book.add_worksheet(plan.name, QuickWorksheet)
        parts = [self._title * (plan.title != self._title), self._scope, *plan.common.split("  ·  ")]
        page = self.pages[plan.name] = Page(worksheet, self._styles, plan)
        page.heading("  ·  ".join(filter(None, dict.fromkeys(parts))), style)
        return page

    def close(self, names: dict[str, str]) -> None:
        for name, cell in names.items():
            self._book.define_name(name, cell)
        for page in self.pages.values():
            page.finish()
        self._book.close()


def _write_working(book: _Book, figures: Figures) -> Plan:
    meaning = "Parts of formulas that are too long for one cell, or that must stand side by side."
    page = book.add(headed_plan(WORKING, meaning, {"For the sheet": 36, "Value": 20}, range(1, 2)))
    for formula, value, sheet in figures.formulas.working:
        page.text(page.plan.end, 0, sheet, "indented quiet")
        figure = Figure(value if value == value else "", formula, "computed")
        page.figure(page.plan.end, 1, figure, page.styles("computed"))
        page.plan.end += 1
    return page.plan
