"""Finding the ranges in a list of terms."""

from losscost.exhibits.notation import BINDING, SUM
from losscost.exhibits.workbook.addresses import Addresses
from losscost.formulas.terms import Call, Cell, Constant, Setting, Term

Run = tuple[Term, dict[Cell, Cell]]
"""The first of some terms, and for each cell that moves from one to the next, the last cell."""
_STILL, _DOWN, _ACROSS = (0, 0), (1, 0), (0, 1)


def runs_of(members: tuple[Term, ...], addresses: Addresses, *, arithmetic: bool) -> list[Run]:
    """Adjacent cells make a run. With `arithmetic`, so do like sums and products of adjacent cells."""
    runs: list[Run] = []
    shape: list[object] = []
    first: list[Cell] = []
    last: list[Cell] = []
    stride = None
    for member in members:
        its_shape: list[object] = []
        cells: list[Cell] = []
        is_plain = (arithmetic or isinstance(member, Cell)) and _take_apart(member, its_shape, cells)
        steps = list(map(addresses.step, last, cells)) if is_plain and its_shape == shape else []
        if set(steps) - {_STILL} in ({_DOWN}, {_ACROSS}) and stride in (None, steps):
            stride, last = steps, cells
            runs[-1][1].update((a, b) for a, b in zip(first, last, strict=True) if a != b)
        else:
            runs.append((member, {}))
            # A cell that a term uses twice might move in one place and stay in the other.
            shape = its_shape if is_plain and len(set(cells)) == len(cells) else []
            first, last, stride = cells, cells, None
    return runs


def _take_apart(term: Term, shape: list[object], cells: list[Cell]) -> bool:
    """Only arithmetic works on ranges in every spreadsheet."""
    if isinstance(term, Cell):
        shape.append(None)
        cells.append(term)
        return True
    if isinstance(term, Call):
        shape.append(term.name)
        return BINDING.get(term.name, 0) >= SUM and all(_take_apart(a, shape, cells) for a in term.arguments)
    shape.append(term)
    return isinstance(term, Constant | Setting)
