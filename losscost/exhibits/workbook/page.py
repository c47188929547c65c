"""One worksheet: its heading, its paragraphs and how it prints."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil
from typing import Any

from xlsxwriter.worksheet import Worksheet

from losscost.exhibits.workbook.figures import Figure
from losscost.exhibits.workbook.plan import FIRST_ROW, PAGE_WIDTH, Plan
from losscost.exhibits.workbook.styles import LINE_HEIGHT, Styles
from losscost.exhibits.workbook.text import clean

_PARAGRAPH_WIDTH, _PLAIN_WIDTH = 135, 9.0
"""In characters."""
_POINTS_A_CHARACTER = 5.6
_PORTRAIT, _LANDSCAPE = (540, 690), (720, 510)
"""Points within the margins of letter paper."""
_TALLEST_ROW, _MOST_BREAKS = 409, 1000


def lines_in(text: str, width: float) -> int:
    """Text runs a little narrower than digits, by which a column's width is measured."""
    return sum(ceil(len(line) / (1.08 * width)) or 1 for line in text.split("\n"))


class Page:
    def __init__(self, worksheet: Worksheet, styles: Styles, plan: Plan) -> None:
        self.worksheet, self.styles, self.plan = worksheet, styles, plan
        self._widths = [plan.widths.get(n, _PLAIN_WIDTH) for n in range(max(plan.widths, default=0) + 1)]
        while sum(self._widths) < PAGE_WIDTH:
            self._widths.append(_PLAIN_WIDTH)
        self._last_text_column = max(sum(w <= _PARAGRAPH_WIDTH for w in accumulate(self._widths)) - 1, 1)
        worksheet.hide_gridlines(2)
        worksheet.set_default_row(LINE_HEIGHT)
        for column, width in enumerate(self._widths):
            worksheet.set_column(column, column, width)

    def heading(self, subtitle: str, style: str) -> None:
        plan = self.plan
        self.text(0, 0, plan.title, style)
        self.text(1, 0, subtitle, "quiet")
        self.paragraph(plan.meaning, row=2)
        plan.heights[0] = 24
        plan.heights[2] += 6
        for row, column, text, words in plan.labels:
            self.text(row, column, text, f"{words} total" if row in plan.totals else words)

    def text(self, row: int, column: int, text: str, style: str = "") -> None:
        if text:
            self.worksheet.write_string(row, column, clean(text), self.styles(style))
        else:
            self.worksheet.write_blank(row, column, None, self.styles(style))

    def figure(self, row: int, column: int, figure: Figure, style: Any) -> None:
        if figure.formula:
            self.worksheet.write_formula(row, column, figure.formula, style, figure.value)
        elif figure.value == "":
            self.worksheet.write_blank(row, column, None, style)
        elif isinstance(figure.value, str):
            self.worksheet.write_string(row, column, figure.value, style)
        else:
            self.worksheet.write_number(row, column, figure.value, style)

    def link(self, row: int, column: int, text: str, sheet: str, style: str = "") -> None:
        self.worksheet.write_url(row, column, f"internal:'{sheet}'!A1", self.styles(f"link {style}"), text)

    def paragraph(self, text: str, style: str = "", row: int | None = None, first_column: int = 0) -> None:
        """Wrapped text across the page, on the next free row unless told."""
        if row is None:
            row, self.plan.end = self.plan.end, self.plan.end + 1
        if first_column < self._last_text_column:
            merged = self.styles(f"wrapped {style}")
            self.worksheet.merge_range(row, first_column, row, self._last_text_column, "", merged)
        self.text(row, first_column, text, f"wrapped {style}")
        self.fit(row, [lines_in(text, sum(self._widths[first_column : self._last_text_column + 1]))])

    def fit(self, row: int, lines: Sequence[int]) -> None:
        self.plan.heights[row] = min(LINE_HEIGHT * max(lines) + 1, _TALLEST_ROW)

    def finish(self) -> None:
        sheet, plan, width = self.worksheet, self.plan, _POINTS_A_CHARACTER * sum(self._widths)
        for row, height in plan.heights.items():
            sheet.set_row(row, height)
        if any(plan.frozen):
            sheet.freeze_panes(*plan.frozen)
        everything = "A1:XFD1048576"
        sheet.ignore_errors(dict.fromkeys(("number_stored_as_text", "formula_differs"), everything))

        paper = _LANDSCAPE if width > 1.25 * _PORTRAIT[0] else _PORTRAIT
        if paper is _LANDSCAPE:
            sheet.set_landscape()
        sheet.set_paper(1)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.print_area(0, 0, plan.end - 1, len(self._widths) - 1)
        repeated = plan.frozen[0] or FIRST_ROW
        sheet.repeat_rows(0, repeated - 1)
        sheet.set_footer("&L&8&A&R&8Page &P of &N")
        sheet.set_h_pagebreaks(self._breaks(repeated, paper[1] * max(1, width / paper[0]))[:_MOST_BREAKS])

    def _breaks(self, repeated: int, height: float) -> list[int]:
        """Keep each block on one page, where it fits on one."""
        plan = self.plan
        tops = [0, *accumulate(plan.heights.get(row, LINE_HEIGHT) for row in range(plan.end))]
        room, used, breaks = 0.95 * height - tops[repeated], 0.0, []
        for start, end in pairwise([*plan.starts, plan.end]):
            size = tops[end] - tops[start]
            if used and used + size > room:
                breaks.append(start)
                used = 0.0
            used = (used + size) % room
        return breaks
