"""A column's footnote: its meaning, and its formula in column numbers."""

from collections import Counter
from functools import partial

from losscost.exhibits.formats import heading, level_name
from losscost.exhibits.wording import Wording, other_keys, plain_value
from losscost.exhibits.workbook.figures import Figures
from losscost.formulas.terms import Cell, Setting, Stated
from losscost.reviews.tables import Column

_MOST_FORMS, _MOST_SAMPLED, _LONGEST = 3, 5, 420
_COUNTED_FROM_HERE = ("age", "accident_year", "calendar_year", "lag", "credibility_percent")


def footnote(table: str, column: Column, figures: Figures) -> str:
    found = figures.columns[table, column.name]
    lines = [column.meaning.replace("`", "")]
    forms: Counter[str] = Counter()
    varying = set()
    for rows in sorted(found.forms.values(), key=len, reverse=True)[:_MOST_SAMPLED]:
        texts = [_in_words(Cell(table, row, column.name), figures) for row in sorted({rows[0], rows[-1]})]
        forms[texts[0]] += len(rows)
        if texts[0] != texts[-1]:
            varying.add(texts[0])
    for number, (form, _) in enumerate(forms.most_common(_MOST_FORMS)):
        lines.append(
            f"        {'or in other rows' if number else '='} {form}{', for example' * (form in varying)}"
        )
    lines += [
        f"        A value that only a new run changes: {how}." for how in list(found.hows)[:_MOST_FORMS]
    ]
    if found.has_outside_cells:
        lines.append("        Figures of other states, or of tables not in this workbook, enter as values.")
    return "\n".join(lines)


def _in_words(cell: Cell, figures: Figures) -> str:
    term = figures.calculation[cell.table].term(cell.row, cell.column)
    if term is None:
        return ""
    wording = Wording(partial(_name, cell, figures))
    text = "; ".join(wording.lines(term, wording.repeated(term))).replace("; a = ", ", where a = ")
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ..."


def _name(home: Cell, figures: Figures, leaf: Cell | Setting | Stated, in_list: bool) -> str:
    calculation = figures.calculation
    if isinstance(leaf, Stated):
        return plain_value(leaf.value)
    if isinstance(leaf, Setting):
        sheet = calculation[home.table]
        own = {str(sheet.data[key][home.row]): f"<{key}>" for key in sheet.table.key_names}
        return ".".join(own.get(part, part) for part in leaf.key.split("."))
    plan, table = figures.addresses.plans.get(leaf.table), calculation.kind.tables[leaf.table]
    name = heading(leaf.column, capital=False)
    if plan and leaf.column in plan.places:
        number = f"({list(plan.places).index(leaf.column) + 1})"
        if leaf.table == home.table:
            name = f"column {number.strip('()')}" if in_list else number
        else:
            name = f"{plan.name.split()[0]} {number} {name}"
    elif leaf.column not in table.key_names:
        name = f"{name} of {heading(leaf.table, capital=False)}"
    keys = {} if in_list else other_keys(calculation, leaf, home)
    apart = [_apart(table.column(key), *levels) for key, levels in keys.items()]
    return f"{name} [{', '.join(apart)}]" if apart else name


def _apart(key: Column, there: object, here: object) -> str:
    name = heading(key.name, capital=False)
    if key.name in _COUNTED_FROM_HERE and isinstance(there, int) and isinstance(here, int):
        return f"{name} {'+' if there > here else '-'} {abs(there - here)}"
    return f"{name}: {level_name(key, there)}"
