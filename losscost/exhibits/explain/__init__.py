"""Where a figure came from: its formula, its numbers, and its inputs down to experience and settings."""

from collections.abc import Sequence

from losscost.exhibits.explain.finding import find_figure
from losscost.exhibits.explain.foundations import foundations
from losscost.exhibits.explain.lines import Describer
from losscost.exhibits.explain.tree import MORE, input_tree
from losscost.exhibits.formats import figure_text
from losscost.exhibits.numbering import exhibits_of
from losscost.formulas.terms import Cell
from losscost.reviews.calculation import Calculation

_READABLE_LINES = 80


def explanation(
    calculation: Calculation,
    table: str,
    words: Sequence[str],
    depth: int | None,
    overrides: Sequence[str] = (),
) -> list[str]:
    """`words` are a row's keys and perhaps a column. Without a column, the whole row is listed first."""
    cell, is_named = find_figure(calculation, table, words)
    sheet, describer = calculation[cell.table], Describer(calculation, overrides)
    exhibit = exhibits_of(calculation)[cell.table]
    keys = ", ".join(f"{key} {sheet.data[key][cell.row]}" for key in sheet.table.key_names)
    lines = [f"{cell.table} (exhibit {exhibit.number}): {keys}", *(f"with {text}" for text in overrides), ""]
    if not is_named and len(sheet.table.columns) > 1:
        width = max(len(column.name) for column in sheet.table.columns)
        for column in sheet.table.columns:
            figure = figure_text(column, sheet.data[column.name].item(cell.row))
            lines.append(f"  {column.name:{width}}  {figure:>14}".rstrip())
        lines.append("")

    meaning = sheet.table.column(cell.column).meaning.replace("`", "")
    lines += [
        describer.headline(cell, cell),
        f"  {meaning}",
        *(f"  {line}" for line in describer.working(cell)),
    ]
    if depth != 0 and describer.inputs(cell):
        depth = depth or _readable_depth(describer, cell)
        tree = input_tree(describer, cell, depth)
        more = f" to depth {depth}; `--depth {depth + 1}` opens those that end in {MORE}"
        is_cut = any(line.endswith(MORE) for line in tree)
        lines += ["", f"Inputs{more * is_cut}", *tree, *foundations(describer, cell)]
    return lines


def _readable_depth(describer: Describer, cell: Cell) -> int:
    """As deep as fits in a screen or two."""
    depth = 1
    while depth < _READABLE_LINES // 4 and len(input_tree(describer, cell, depth + 1)) <= _READABLE_LINES:
        depth += 1
    return depth
