"""The sheet of given figures, each beside what the data indicates."""

from collections import Counter
from itertools import groupby

import numpy as np

from losscost.exhibits.formats import excel_format, heading
from losscost.exhibits.workbook.figures import Figures
from losscost.exhibits.workbook.page import Page, lines_in
from losscost.exhibits.workbook.plan import Plan, caption, headed_plan
from losscost.formulas.terms import Cell

GIVEN = "Given figures"
_MOST_WITHOUT_DATA = 5
"""Of one column and one reason. More are counted, and are seen in their exhibit."""


def plan_given() -> Plan:
    meaning = "Figures from given/. Each is beside what its formula indicates, where the review has the data."
    widths = {"Exhibit": 30.0, "Column": 28, "Row": 48, "Given": 14, "Indicated": 14, "Reason": 44}
    return headed_plan(GIVEN, meaning, widths, range(3, 5))


def given_cells(figures: Figures) -> list[Cell]:
    return [
        cell
        for name, plan in figures.addresses.plans.items()
        for column in plan.columns
        for row in np.flatnonzero(figures.calculation[name].is_given(column.name)).tolist()
        if figures.addresses.place(cell := Cell(name, row, column.name))
    ]


def write_given(page: Page, figures: Figures) -> None:
    for (table, name), cells in groupby(given_cells(figures), lambda cell: (cell.table, cell.column)):
        sheet, exhibit = figures.calculation[table], figures.addresses.plans[table].name
        page.link(page.plan.end, 0, exhibit, exhibit, "indented wrapped ruled")
        column, top = sheet.table.column(name), page.plan.end
        given = {cell: sheet.given[cell.row, name] for cell in cells}
        bare = Counter(figure.reason for figure in given.values() if figure.computed is None)
        for reason, count in bare.items():
            if count > _MOST_WITHOUT_DATA:
                _line(page, top, heading(name), f"{count:,} figures, marked in the exhibit", reason)
        for cell, figure in given.items():
            if figure.computed is None and bare[figure.reason] > _MOST_WITHOUT_DATA:
                continue
            row, keys = page.plan.end, sheet.table.keys
            levels = (sheet.data[key.name][cell.row] for key in keys)
            _line(page, top, heading(name), caption(keys, levels), figure.reason)
            figures.start(GIVEN, column, np.array([figure.value]))
            term = None if figure.computed is None else sheet.term(cell.row, name)
            pair = figures.copy(cell, column), figures.computed(term, column, figure.computed)
            for place, shown in enumerate(pair, 3):
                words = f"{shown.mark} right wrapped {'ruled' * (row == top)}"
                page.figure(row, place, shown, page.styles(words, excel_format(column)))


def _line(page: Page, top: int, column: str, row: str, reason: str) -> None:
    plan, is_first = page.plan, page.plan.end == top
    texts = {1: column * is_first, 2: row, 3: "", 4: "", 5: reason}
    for place, text in texts.items():
        page.text(plan.end, place, text, f"indented wrapped {'ruled' * is_first}")
    page.fit(plan.end, [lines_in(text, plan.widths[place] - 3) for place, text in texts.items()])
    plan.end += 1
