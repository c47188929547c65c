"""A figure's inputs as a tree."""

from collections.abc import Iterator

from losscost.exhibits.explain.lines import Describer, Input
from losscost.formulas.terms import Cell

MORE = "[+]"
MOST_ALIKE = 6
"""Rows of one column under one figure."""


def input_tree(describer: Describer, root: Cell, depth: int) -> list[str]:
    """A figure that only repeats another does not count toward the depth."""
    opened: set[Input] = {root}

    def branches(parent: Cell, left: int, indent: str) -> Iterator[str]:
        items = _cut(describer.inputs(parent))
        for number, item in enumerate(items, 1):
            twig, under = ("└─ ", "   ") if number == len(items) else ("├─ ", "│  ")
            line = indent + twig + (item if isinstance(item, str) else describer.headline(item, parent))
            if not isinstance(item, Cell) or (term := describer.term(item)) is None:
                yield line
            elif item in opened:
                yield f"{line}  (see above)"
            elif not (inputs := describer.inputs(item)):
                yield "  ".join([line, *describer.working(item)])
            elif term == inputs[0]:
                yield line
                yield from branches(item, left, indent + under)
            elif left == 1:
                yield f"{line}  {MORE}"
            else:
                opened.add(item)
                yield line
                yield from (f"{indent}{under}│ {text}" for text in describer.working(item))
                yield from branches(item, left - 1, indent + under)

    return list(branches(root, depth, ""))


def _cut(inputs: list[Input]) -> list[Input | str]:
    """Rows of one column go together, and of many only the first and the last are shown."""
    alike: dict[object, list[Input]] = {}
    for item in inputs:
        alike.setdefault((item.table, item.column) if isinstance(item, Cell) else item.key, []).append(item)
    items: list[Input | str] = []
    for members in alike.values():
        if len(members) > MOST_ALIKE:
            items += [*members[:2], f"({len(members) - 3:,} more rows like these)", members[-1]]
        else:
            items += members
    return items
