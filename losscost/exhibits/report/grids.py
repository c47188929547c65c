"""Any declared table, laid out for reading: shared keys go into bands, and a triangle is a triangle."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Any

from markupsafe import Markup

from losscost.exhibits.formats import heading, level_name
from losscost.exhibits.report.cells import cell, texts_of
from losscost.exhibits.report.given import Given, given_cells
from losscost.exhibits.report.view import View, levels_of, prose, title_of, varying
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table

WHOLE_ROWS = 60
"""A longer table gets a search box, and opens with its first rows."""
_FIRST_ROWS = 20
MOST_ROWS = 10_000
"""Rows after these are only in the CSV file and the workbook."""
_LEAST_BAND = 3
_TRIANGLE = ("accident_year", "age")
_TAGS = re.compile(r"<[^>]*>")
_WRAPS_AT = 24

Line = tuple[tuple[Any, ...], list[str]]
"""A row's keys, and its cells as HTML."""


@dataclass(frozen=True)
class Grid:
    table: Table
    shared: str
    """The keys that are the same in every row."""
    keys: list[str]
    headings: list[str]
    columns: list[tuple[Column, Markup]]
    """The columns shown, each with its meaning."""
    is_triangle: bool
    first: Markup
    rest: Markup
    """The rows that a long table hides at first."""
    first_rows: int
    rows: int
    characters: int
    """About how many fit across it."""
    given: list[Given]
    """One of each kind, for the footnotes."""


def grid_of(view: View, rows: Rows, columns: Sequence[Column] | None = None) -> Grid:
    table, given = rows.sheet.table, given_cells(view, rows)
    texts = {column: texts_of(rows, column) for column in (table.columns if columns is None else columns)}
    shown = [column for column in texts if any(texts[column])]
    is_triangle = bool(shown) and set(_TRIANGLE) <= set(table.key_names)
    if is_triangle:
        shown = [next((column for column in shown if column.unit != "dollars"), shown[0])]
    places = rows.positions.tolist()
    cells = [
        [cell(c, text, given.get((place, c.name))) for place, text in zip(places, texts[c], strict=True)]
        for c in shown
    ]
    if is_triangle:
        names = [*varying(rows, [n for n in table.key_names if n not in _TRIANGLE]), "accident_year"]
        headings, lines = _as_triangle(rows, names, cells[0])
    else:
        names = varying(rows, table.key_names) or table.key_names[-1:]
        headings = [heading(column.name) for column in shown]
        lines = [(keys, row) for keys, *row in zip(levels_of(rows, names), *cells, strict=True)]

    banded = len(names) - 1 if is_triangle else _banded(lines, len(names))
    html = list(_html(rows, names, banded, lines[:MOST_ROWS], len(headings)))
    cut = _first_rows(lines, banded)
    obvious = (ALL, view.state)
    laid_out = (*names, *_TRIANGLE) if is_triangle else names
    same = [name for name in table.key_names if name not in laid_out and rows.key(name)[0] not in obvious]
    labels = [heading(name) for name in names[banded:]]
    marks = {Given(g.reason, g.inferred) for (_, name), g in given.items() if table.column(name) in shown}
    return Grid(
        table,
        title_of(rows, same, levels_of(rows, same)[0]),
        labels,
        headings,
        [(column, prose(column.meaning)) for column in shown],
        is_triangle,
        Markup("\n".join(html[:cut])),
        Markup("\n".join(html[cut:])),
        cut,
        len(lines),
        _characters([*labels, *headings], html),
        sorted(marks, key=lambda mark: (mark.inferred, mark.reason)),
    )


def _as_triangle(rows: Rows, names: list[str], cells: list[str]) -> tuple[list[str], list[Line]]:
    ages = {age: place for place, age in enumerate(sorted(set(rows.key("age").tolist())))}
    triangles: dict[tuple[Any, ...], dict[Any, list[str]]] = {}
    for (*triangle, year), age, html in zip(levels_of(rows, names), rows.key("age"), cells, strict=True):
        years = triangles.setdefault(tuple(triangle), {})
        years.setdefault(year, ["<td>"] * len(ages))[ages[age]] = html
    lines = [((*key, year), years[year]) for key, years in triangles.items() for year in sorted(years)]
    return list(map(str, ages)), lines


def _banded(lines: list[Line], keys: int) -> int:
    """How many leading keys become bands: as many as leave a few rows under each."""
    for count in range(keys - 1, 0, -1):
        if len(lines) >= _LEAST_BAND * len({levels[:count] for levels, _ in lines}):
            return count
    return 0


def _first_rows(lines: list[Line], banded: int) -> int:
    """A long table opens with whole bands, if they are short enough."""
    if len(lines) <= WHOLE_ROWS:
        return len(lines)
    near = range(_FIRST_ROWS // 2, 2 * _FIRST_ROWS)
    ends = [row for row in near if lines[row][0][:banded] != lines[row - 1][0][:banded]]
    return min(ends, key=lambda row: abs(row - _FIRST_ROWS), default=_FIRST_ROWS)


def _html(rows: Rows, names: list[str], banded: int, lines: list[Line], width: int) -> Iterator[str]:
    keys = [rows.sheet.table.column(name) for name in names[banded:]]
    labels = [
        {level: escape(level_name(key, level)) for level in set(rows.key(key.name).tolist())} for key in keys
    ]
    for band, members in groupby(lines, key=lambda line: line[0][:banded]):
        start, group = "", list(members)
        before: tuple[Any, ...] = ()
        if banded:
            codes, title = escape(" ".join(map(str, band))), escape(title_of(rows, names[:banded], band))
            start = f'<tr class="band" data-codes="{codes}"><th colspan="{len(keys) + width}">{title}'
        # `all` is a total only beside other levels. Elsewhere it is a key that does not apply.
        itemised = {levels[:-1] for levels, _ in group if levels[-1] != ALL}
        for levels, cells in group:
            own = levels[banded:]
            heads = (
                ('<th class="r">' if own[: n + 1] == before[: n + 1] else "<th>") + labels[n][level]
                for n, level in enumerate(own)
            )
            row = '<tr class="total">' if own[-1] == ALL and levels[:-1] in itemised else "<tr>"
            yield f"{start}{row}{''.join(heads)}{''.join(cells)}"
            start, before = "", own


def _characters(headings: list[str], html: list[str]) -> int:
    """From a sample of the rows, and the longest word of each heading."""
    widths = [max(map(len, re.split("[ -]", words))) for words in headings]
    for row in html[:: len(html) // 200 + 1]:
        cells = re.split("<t[dh]", row.rpartition("<tr")[2])[1:]
        lengths = (min(len(_TAGS.sub("", f"<{text}")), _WRAPS_AT) for text in cells)
        widths = list(map(max, widths, lengths))
    return sum(widths) + 2 * len(widths)
