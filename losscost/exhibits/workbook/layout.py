"""Laying out a table: as a list with numbered columns, or as grids such as triangles."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import Any

import numpy as np

from losscost.exhibits.averaging import TRIANGLE
from losscost.exhibits.formats import figure_text, heading, level_name
from losscost.exhibits.numbering import Exhibit
from losscost.exhibits.workbook.plan import Copy, Plan, caption, sheet_name
from losscost.exhibits.workbook.text import shown_code
from losscost.formulas import is_missing
from losscost.formulas.terms import Cell
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import key_ranks
from losscost.reviews.tables import ALL, Column

_LEAST_ROWS_IN_A_BAND = 4
_LEAST_ROWS_FOR_A_GRID = 30
_MOST_ACROSS = 60


def plan_exhibit(exhibit: Exhibit, rows: Rows, averages: Rows | None = None) -> Plan:
    """`averages` is a triangle's table by age, which is repeated under each triangle."""
    table, name = exhibit.table, sheet_name(exhibit.number, exhibit.title)
    plan = Plan(name, f"Exhibit {exhibit.number}.  {exhibit.title}", table.meaning.replace("`", ""))
    plan.columns = _with_figures(rows)
    plan.places = {column.name: {} for column in plan.columns}
    varying = [key for key in table.keys if _count(rows, key) > 1] or [table.keys[-1]]
    shared = [key for key in table.keys if key not in varying]
    plan.common = caption(shared, (rows.key(key.name)[0] for key in shared))
    if axes := _axes(rows, varying, plan.columns):
        _plan_grids(plan, rows, [key for key in varying if key not in axes], axes, averages)
    else:
        _plan_list(plan, rows, varying)
    return plan


def _with_figures(rows: Rows) -> list[Column]:
    """A computed mark such as a cap's flag is kept though it is empty, since a change may raise it."""
    table = rows.sheet.table
    return [
        column
        for column in table.columns
        if (column.levels and table.folder == "tables") or not is_missing(rows.key(column.name)).all()
    ]


def _count(rows: Rows, *keys: Column) -> int:
    return len(set(levels_of(rows, keys)))


def levels_of(rows: Rows, keys: Sequence[Column]) -> list[tuple[Any, ...]]:
    return list(zip(*(rows.key(key.name).tolist() for key in keys), strict=True)) or [()] * len(rows)


def _axes(rows: Rows, keys: list[Column], columns: list[Column]) -> tuple[Column, Column] | None:
    """The keys that run down and across, if the table reads better as grids."""
    named = {key.name: key for key in keys}
    if set(TRIANGLE) <= set(named) and _count(rows, named["age"]) <= _MOST_ACROSS:
        return named["accident_year"], named["age"]
    if len(columns) != 1 or len(keys) < 2 or len(rows) < _LEAST_ROWS_FOR_A_GRID:
        return None
    down = max(keys, key=lambda key: _count(rows, key))
    for across in (key for key in reversed(keys) if key is not down and _count(rows, key) <= 15):
        others = [key for key in keys if key not in (down, across)]
        lines, strips = _count(rows, *others, down), _count(rows, *others, across)
        if len(rows) >= 1.8 * lines and len(rows) >= _LEAST_ROWS_IN_A_BAND * strips:
            return down, across
    return None


def widest(column: Column, values: np.ndarray) -> str:
    if column.is_number:
        ends = (float(np.fmin.reduce(values)), float(np.fmax.reduce(values)))
        return max((figure_text(column, value) for value in ends), key=len)
    return max(
        (text if column.unit == "text" else shown_code(text) for text in set(values.tolist())), key=len
    )


def _fills_bands(rows: Rows, keys: list[Column]) -> bool:
    sizes = sorted(Counter(levels_of(rows, keys)).values())
    return len(rows) >= _LEAST_ROWS_IN_A_BAND * len(sizes) and sizes[len(sizes) // 4] > 1


def _plan_list(plan: Plan, rows: Rows, keys: list[Column]) -> None:
    banded = max(n for n in range(len(keys)) if not n or _fills_bands(rows, keys[:n]))
    band_keys, keys = keys[:banded], keys[banded:]
    lines = levels_of(rows, keys)
    names = [{level: level_name(key, level) for level in set(rows.key(key.name).tolist())} for key in keys]
    titles = [heading(column.name) for column in (*keys, *plan.columns)]
    for place, named in enumerate(names):
        plan.widen(place, named.values())
    for place, column in enumerate(plan.columns, len(keys)):
        plan.widen(place, [widest(column, rows.key(column.name))])
    for place, title in enumerate(titles):
        plan.widen(place, title.replace("-", "- ").split(), least=11)
    side = ["left"] * len(keys) + ["left" if c.unit == "text" else "right" for c in plan.columns]
    for place in range(len(titles)):
        plan.label(place, f"({place - len(keys) + 1})" if place >= len(keys) else "", f"head {side[place]}")
    plan.end += 1
    for place, title in enumerate(titles):
        plan.label(place, title, f"head {side[place]}")
    plan.stretch()
    deepest = max(ceil(1.2 * len(title) / plan.widths[place]) for place, title in enumerate(titles))
    plan.heights[plan.end] = 4 + 13 * deepest
    plan.end += 1
    plan.frozen = (plan.end, len(keys))

    may_total = [ALL in named and len(named) > 1 for named in names]
    members = zip(levels_of(rows, band_keys), lines, rows.positions.tolist(), strict=True)
    for band, group in groupby(members, key=lambda member: member[0]):
        plan.starts.append(plan.end)
        if band_keys:
            plan.band(caption(band_keys, band) or "All", len(titles))
        before: tuple[Any, ...] = ()
        for _, line, position in group:
            for place, level in enumerate(line):
                repeated = line[: place + 1] == before[: place + 1]
                plan.label(place, names[place][level], "repeated" if repeated else "key")
            for place, column in enumerate(plan.columns, len(keys)):
                plan.places[column.name][position] = (plan.end, place)
            if may_total[-1] and line[-1] == ALL and before[:-1] == line[:-1] and before:
                plan.totals.add(plan.end)
            before = line
            plan.end += 1


def _blocks(rows: Rows, keys: list[Column]) -> Iterator[tuple[tuple[Any, ...], Rows]]:
    found: dict[tuple[Any, ...], list[int]] = {}
    for levels, position in zip(levels_of(rows, keys), rows.positions.tolist(), strict=True):
        found.setdefault(levels, []).append(position)
    for levels, positions in found.items():
        yield levels, Rows(rows.sheet, np.array(positions), {})


def _plan_grids(
    plan: Plan, rows: Rows, keys: list[Column], axes: tuple[Column, Column], averages: Rows | None
) -> None:
    down, across = axes
    plan.frozen = (plan.end, 1)
    plan.widen(0, [heading(down.name)], least=14)
    blocks = list(_blocks(rows, keys))
    widest_block = max(_count(block, across) for _, block in blocks)
    for levels, block in blocks:
        lines, strips = ({level: n for n, level in enumerate(ordered_levels(block, key))} for key in axes)
        plan.starts.append(plan.end)
        if keys:
            plan.band(caption(keys, levels) or "All", widest_block + 1)
        plan.widen(0, (level_name(down, level) for level in lines))
        for column in _with_figures(block):
            series_name = ""
            if plan.end > plan.starts[-1] + 1:  # a printed page may begin here
                plan.starts.append(plan.end)
                series_name = f"  ·  {caption(keys, levels)}" if keys else ""
            title = f"({plan.columns.index(column) + 1}) {heading(column.name)}"
            plan.band(f"{title}, by {heading(across.name, capital=False)}{series_name}", 1, "caption")
            is_link = "link" in rows.sheet.table.name and column.unit == "ratio"
            plan.label(0, heading(down.name), "head left")
            figure = widest(column, block.key(column.name))
            for level, place in strips.items():
                name = f"{level}–{level + 12}" if is_link else level_name(across, level)
                plan.label(place + 1, name, "head right")
                plan.widen(place + 1, [figure, *name.split(), name[:15]])
                if len(name) > 15:
                    plan.heights[plan.end] = 4 + 13 * ceil(len(name) / 14)
            plan.end += 1
            for (line, strip), position in zip(levels_of(block, axes), block.positions.tolist(), strict=True):
                plan.places[column.name][position] = (plan.end + lines[line], 1 + strips[strip])
            for level in lines:
                plan.band(level_name(down, level), 1, "key")
            plan.end += 1
        if averages is not None:
            series = {k: block.key(k)[0] for k in averages.sheet.table.key_names if k != across.name}
            _plan_averages(plan, averages.where(True, **series), strips)


def _plan_averages(plan: Plan, averages: Rows, strips: dict[Any, int]) -> None:
    averages = averages.where(age=list(strips))
    if not averages:
        return
    plan.end -= 1
    plan.band(f"From the exhibit {heading(averages.sheet.table.name)}", len(strips) + 1, "caption ruled")
    for column in _with_figures(averages):
        present = averages.where(~is_missing(averages.key(column.name)))
        figure = widest(column, present.key(column.name))
        for age, position in zip(present.key("age").tolist(), present.positions.tolist(), strict=True):
            cell = Cell(averages.sheet.table.name, position, column.name)
            plan.copies.append(Copy(plan.end, 1 + strips[age], cell, column))
            plan.widen(1 + strips[age], [figure])
        plan.widen(0, [heading(column.name)])
        plan.band(heading(column.name), 1, "key")
    plan.end += 1


def ordered_levels(rows: Rows, key: Column) -> list[Any]:
    levels = np.array(list(set(rows.key(key.name).tolist())), dtype=np.int64 if key.is_number else object)
    return list(levels[np.argsort(key_ranks(key, levels))].tolist())
