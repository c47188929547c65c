"""The revised figures as a manual prints them. Each is a reference to its cell in an exhibit."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Any

import numpy as np

from losscost.exhibits.formats import heading, level_name
from losscost.exhibits.scope import rows_in_scope
from losscost.exhibits.workbook.layout import levels_of, ordered_levels, widest
from losscost.exhibits.workbook.page import lines_in
from losscost.exhibits.workbook.plan import Copy, Plan, caption
from losscost.formulas import is_missing
from losscost.formulas.terms import Cell
from losscost.reviews.calculation import Calculation
from losscost.reviews.tables import ALL, Column

_LINES_A_PAGE, _COLUMNS_A_PAGE = 44, 12
_REFERRED = "refer_to_company"


@dataclass(frozen=True)
class Source:
    """A column of a table. Its rows make one grid for each level of `pages`."""

    table: str
    column: str
    pages: tuple[str, ...]
    down: str
    across: tuple[str, ...]
    title: str = ""
    """Above each of its columns."""


@dataclass(frozen=True)
class Manual:
    name: str
    meaning: str
    sources: tuple[Source, ...]


_BY_TERRITORY = Source(
    "loss_costs", "selected_loss_cost", ("territory",), "vehicle_class", ("coverage", "limit")
)
_PREMISES = Source("premises_loss_costs", "proposed_loss_cost", (), "class_code", ("territory",), "Prem/ops")
_PRODUCTS = Source("products_loss_costs", "proposed_loss_cost", (), "class_code", (), "Products")
_AGGREGATE = Source("aggregate_factors", "selected_factor", ("ilf_table",), "aggregate_limit", ("limit",))
_OCCURRENCE = Source("occurrence_factors", "selected_factor", (), "limit", ("ilf_table",), "Table")
_PACKAGE = Source("package_factors", "selected_factor", (), "type_of_policy", ("part",))
MANUALS = {
    "auto": [Manual("Manual pages", "The revised loss costs of each territory.", (_BY_TERRITORY,))],
    "gl": [Manual("Manual pages", "The revised loss costs by class and territory.", (_PREMISES, _PRODUCTS))],
    "ilf": [
        Manual("Manual pages", "The revised factors. Occurrence limits run across.", (_AGGREGATE,)),
        Manual(
            "Occurrence pages", "The revised factors for policies with no aggregate limit.", (_OCCURRENCE,)
        ),
    ],
    "package": [Manual("Manual pages", "The revised package modification factors.", (_PACKAGE,))],
}


@dataclass(frozen=True)
class _Entry:
    page: tuple[tuple[int, ...], bool, str]
    line: tuple[int, str]
    strip: tuple[tuple[int, ...], str]
    """Each of the three is a rank and a name."""
    cell: Cell


def plan_manuals(calculation: Calculation, state: str | None) -> list[Plan]:
    plans = []
    for manual in MANUALS.get(calculation.kind.name, ()) if state else ():
        plan = Plan(manual.name, manual.name, manual.meaning)
        entries = [
            entry
            for number, source in enumerate(manual.sources)
            for entry in _entries(calculation, state, source, number)
        ]
        by_page: dict[Any, list[_Entry]] = {}
        for entry in entries:
            by_page.setdefault(entry.page, []).append(entry)
        for page in sorted(by_page):
            _plan_page(plan, calculation, manual.sources[0], by_page[page])
        if entries:
            plan.end -= 1
            plans.append(plan)
    return plans


def _entries(calculation: Calculation, state: str | None, source: Source, number: int) -> list[_Entry]:
    rows = rows_in_scope(calculation, source.table, state)
    table = rows.sheet.table
    if "region" in table.key_names and rows.has(region=str(state)).any():
        rows = rows.where(region=str(state))
    rows = rows.where(~is_missing(rows.key(source.column)))
    pages, across = ([table.column(name) for name in names] for names in (source.pages, source.across))
    if source is _PACKAGE:
        rows = rows.without(type_of_policy=ALL, part=ALL)
    down = table.column(source.down)
    rank = {key: {v: n for n, v in enumerate(ordered_levels(rows, key))} for key in (*pages, down, *across)}
    if source is _BY_TERRITORY:  # the reviewed classes and coverages come first
        for key, first in (
            (down, ("ttt", "ppt")),
            (across[0], ("liability", "med_pay", "otc", "specified_causes")),
        ):
            rank[key] |= {level: n - len(first) for n, level in enumerate(first)}
    referred = rows.has(**{_REFERRED: "true"}) if _REFERRED in rows.sheet.data else np.zeros(len(rows), bool)

    def ranks(keys: list[Column], levels: tuple[Any, ...]) -> tuple[int, ...]:
        return tuple(rank[key][level] for key, level in zip(keys, levels, strict=True))

    entries = []
    parts = levels_of(rows, pages), rows.key(down.name).tolist(), levels_of(rows, across)
    for page, line, strip, refer, row in zip(*parts, referred.tolist(), rows.positions.tolist(), strict=True):
        names = [level_name(key, level) for key, level in zip(across, strip, strict=True) if level != ALL]
        entries.append(
            _Entry(
                (ranks(pages, page), refer, caption(pages, page) or ("All territories" if pages else "")),
                (0 if down.width else rank[down][line], level_name(down, line)),
                ((number, *ranks(across, strip)), " ".join(filter(None, (source.title, *names)))),
                Cell(table.name, row, source.column),
            )
        )
    return entries


def _plan_page(plan: Plan, calculation: Calculation, source: Source, entries: list[_Entry]) -> None:
    """A long and narrow page runs in panels, side by side."""
    _, referred, title = entries[0].page
    lines, strips = sorted({entry.line for entry in entries}), sorted({entry.strip for entry in entries})
    values = np.array([calculation[e.cell.table].data[e.cell.column][e.cell.row] for e in entries])
    column = calculation.kind.tables[source.table].column(source.column)
    if column.unit == "number" and (values % 1 == 0).all():
        column = replace(column, decimals=0)
    width, figure = len(strips) + 1, widest(column, values)
    panels = min(max(_COLUMNS_A_PAGE // width, 1), ceil(len(lines) / _LINES_A_PAGE))
    corners = {}
    for first in range(0, len(lines), panels * _LINES_A_PAGE):
        shown = lines[first : first + panels * _LINES_A_PAGE]
        depth = ceil(len(shown) / panels)
        if not referred:
            plan.starts.append(plan.end)
        if title:
            text = f"{title}: refer to company before using these factors" if referred else title
            plan.band(text, panels * width, "caption" if referred else "band")
        names = [heading(source.down), *(name for _, name in strips)]
        for place in range(panels * width):
            name = names[place % width]
            plan.label(place, name, "head right" if place % width else "head indented")
            plan.widen(place, name.split())
            if place % width:
                plan.widen(place, [figure])
        plan.heights[plan.end] = 4 + 13 * max(lines_in(n, 0.8 * plan.widths[p]) for p, n in enumerate(names))
        top = plan.end + 1
        for number, line in enumerate(shown):
            corners[line] = plan.end, left = top + number % depth, number // depth * width
            plan.label(left, line[1], "indented band" if panels > 1 else "indented bold")
            plan.widen(left, [line[1] + "  "])
        plan.end = top + depth + 1
    for entry in entries:
        row, left = corners[entry.line]
        place = left + 1 + strips.index(entry.strip)
        plan.copies.append(Copy(row, place, entry.cell, column, "referred" if referred else ""))
