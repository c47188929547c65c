"""Any declared table, laid out for reading: shared keys go into bands, and a triangle is a triangle."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Any

from markupsafe import Markup

from losscost.exhibits.averaging import TRIANGLE, averages_of, dropped_from
from losscost.exhibits.formats import heading
from losscost.exhibits.report.cells import cell, struck, texts_of
from losscost.exhibits.report.given import Given, given_cells
from losscost.exhibits.report.view import View, labels_of, levels_of, prose, title_of, varying
from losscost.formulas.terms import Cell
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table

WHOLE_ROWS = 40
"""A longer table gets a search box, and opens with its first rows."""
_FIRST_ROWS = 20
PRINTED_ROWS = 250
"""A longer table prints as it is shown."""
MOST_ROWS = 10_000
"""Rows after these are only in the CSV file and the workbook."""
_LEAST_BAND = 3
_MOST_ACROSS = 6
_FULL = 0.75
_EMPTY = "<td>"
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
    spread: str
    """What the cells are, if one column is laid out across the page."""
    first: Markup
    rest: Markup
    """The rows that a long table hides at first."""
    first_rows: int
    rows: int
    characters: int
    """About how many fit across it."""
    given: list[Given]
    """One of each kind, for the footnotes."""
    has_dropped: bool


def grid_of(view: View, rows: Rows, columns: Sequence[Column] | None = None, *, whole: bool = False) -> Grid:
    table, given = rows.sheet.table, given_cells(view, rows)
    texts = {column: texts_of(rows, column) for column in (table.columns if columns is None else columns)}
    shown = [column for column in texts if any(texts[column])]
    names = [key.name for key in table.keys if key.unit == "text" or varying(rows, [key.name])]
    names = names or table.key_names[-1:]
    across = _across(rows, names, shown)
    dropped = _dropped(view, table) if across == "age" else {}
    if across == "age":
        shown = [min(shown, key=lambda column: (column.name not in dropped, column.unit == "dollars"))]
        names = [*(name for name in names if name not in TRIANGLE), "accident_year"]
    names = [name for name in names if name != across]
    places = rows.positions.tolist()
    cells = [
        [cell(c, text, given.get((place, c.name))) for place, text in zip(places, texts[c], strict=True)]
        for c in shown
    ]
    if dropped:
        left_out = dropped.get(shown[0].name, set())
        cells[0] = [struck(c) if place in left_out else c for place, c in zip(places, cells[0], strict=True)]
    if across:
        headings, lines = _spread(rows, names, across, cells[0])
    else:
        headings = [heading(column.name) for column in shown]
        lines = [(keys, row) for keys, *row in zip(levels_of(rows, names), *cells, strict=True)]

    banded = _banded(lines, len(names))
    html = list(_html(rows, names, banded, lines[:MOST_ROWS], len(headings)))
    cut = len(lines) if whole else _first_rows(lines, banded)
    labels = [heading(name) for name in names[banded:]]
    same = [
        n for n in table.key_names if n not in (*names, across) and rows.key(n)[0] not in (ALL, view.state)
    ]
    marks = {Given(g.reason, g.inferred) for (_, name), g in given.items() if table.column(name) in shown}
    return Grid(
        table=table,
        shared=title_of(rows, same, levels_of(rows, same)[0]),
        keys=labels,
        headings=headings,
        columns=[(column, prose(column.meaning)) for column in shown],
        spread=heading(shown[0].name) + (", by age in months" if across == "age" else "") if across else "",
        first=Markup("\n".join(html[:cut])),
        rest=Markup("\n".join(html[cut:])),
        first_rows=cut,
        rows=len(lines),
        characters=_characters([*labels, *headings], html),
        given=sorted(marks, key=lambda mark: (mark.inferred, mark.reason)),
        has_dropped=bool(dropped),
    )


def _dropped(view: View, table: Table) -> dict[str, set[int]]:
    """By column, the rows of a triangle whose figure an average leaves out."""
    averages = averages_of(view.calculation, view.exhibits, view.exhibits[table.name], view.state)
    dropped: dict[str, set[int]] = {}
    for member in () if averages is None else dropped_from(view.calculation, averages):
        if isinstance(member, Cell) and member.table == table.name:
            dropped.setdefault(member.column, set()).add(member.row)
    return dropped


def _across(rows: Rows, names: list[str], shown: list[Column]) -> str:
    """The key to lay out across the page: a triangle's age, or a short key of a table of one column."""
    if shown and set(TRIANGLE) <= set(rows.sheet.table.key_names):
        return "age"
    if len(shown) != 1 or len(names) < 2:
        return ""
    columns = len(set(rows.key(names[-2]).tolist()))
    lines = len(set(levels_of(rows, [*names[:-2], names[-1]])))
    return names[-2] if columns <= _MOST_ACROSS and len(rows) >= _FULL * columns * lines else ""


def _spread(rows: Rows, names: list[str], across: str, cells: list[str]) -> tuple[list[str], list[Line]]:
    levels = rows.key(across).tolist()
    order = sorted(set(levels)) if across == "age" else list(dict.fromkeys(levels))
    bands: dict[tuple[Any, ...], dict[Any, list[str]]] = {}
    for (*band, last), level, html in zip(levels_of(rows, names), levels, cells, strict=True):
        bands.setdefault(tuple(band), {}).setdefault(last, [_EMPTY] * len(order))[order.index(level)] = html
    by_number = rows.sheet.table.column(names[-1]).is_number
    lines = [
        ((*band, last), members[last])
        for band, members in bands.items()
        for last in (sorted(members) if by_number else members)
        if set(members[last]) != {_EMPTY}
    ]
    return [str(level) if across == "age" else title_of(rows, [across], [level]) for level in order], lines


def _banded(lines: list[Line], keys: int) -> int:
    """How many leading keys become bands: as many as leave a few rows under most of them."""
    for count in range(keys - 1, 0, -1):
        sizes = sorted(Counter(levels[:count] for levels, _ in lines).values())
        if sizes[len(sizes) // 4] > 1 and len(lines) >= _LEAST_BAND * len(sizes):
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
    levels = levels_of(rows, names)
    heads = dict(
        zip(levels, zip(*(labels_of(rows, name) for name in names[banded:]), strict=True), strict=True)
    )
    # `all` is a total only beside other levels. Elsewhere it is a key that does not apply.
    itemised = {keys[:n] for keys in heads for n in range(banded, len(names)) if keys[n] != ALL}
    for band, members in groupby(lines, key=lambda line: line[0][:banded]):
        start = ""
        if banded:
            codes, title = escape(" ".join(map(str, band))), escape(title_of(rows, names[:banded], band))
            span = len(names) - banded + width
            start = f'<tr class="band" data-codes="{codes}"><th colspan="{span}">{title}'
        before: tuple[Any, ...] = ()
        for keys, cells in members:
            is_total = any(set(keys[n:]) == {ALL} and keys[:n] in itemised for n in range(banded, len(keys)))
            labels = (
                ('<th class="r">' if keys[:n] == before[:n] else "<th>") + escape(label)
                for n, label in enumerate(heads[keys], banded + 1)
            )
            yield "".join((start, '<tr class="total">' if is_total else "<tr>", *labels, *cells))
            start, before = "", keys


def _characters(headings: list[str], html: list[str]) -> int:
    """From a sample of the rows, and the longest word of each heading."""
    widths = [max(map(len, re.split("[ -]", words))) for words in headings]
    for row in html[:: len(html) // 200 + 1]:
        cells = re.split("<t[dh]", row.rpartition("<tr")[2])[1:]
        lengths = (min(len(_TAGS.sub("", f"<{text}")), _WRAPS_AT) for text in cells)
        widths = list(map(max, widths, lengths))
    return sum(widths) + 2 * len(widths)
