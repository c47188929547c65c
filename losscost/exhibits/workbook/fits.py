"""Telling the reader when a change in the workbook has left a fitted value behind."""

from losscost.exhibits.evaluation import parts_of, value_of
from losscost.exhibits.workbook.figures import Figure, Figures
from losscost.exhibits.workbook.formulas import Findings
from losscost.formulas.terms import Call, Cell, Constant, Setting, Term, TermList

CURRENT = "Up to date."
STALE = "OUT OF DATE: an input has changed. What follows from it needs a new run."
_NOISE = 1e-9
_MOST_WATCHED_ROWS = 1000


def fit_watches(figures: Figures, sheet: str) -> dict[str, Figure]:
    """For each table with fitted values, a formula that compares the totals of their inputs with today's."""
    sources: dict[str, dict[int, Term]] = {}
    for (table, _), found in figures.columns.items():
        sources.setdefault(table, {}).update(found.fitted_to)
    watches, formulas = {}, figures.formulas
    for table, terms in sources.items():
        lists = [*_by_column(figures, list(terms.values())), *_settled_on(figures, table)]
        tests = [_has_moved(figures, members) for members in lists if members]
        if tests:
            formulas.sheet, formulas.found = sheet, Findings()
            moved = formulas.text(Call("or", tuple(tests)))
            watches[table] = Figure(CURRENT, f'IF({moved},"{STALE}","{CURRENT}")', "computed")
    return watches


def _settled_on(figures: Figures, table: str) -> list[list[Term]]:
    shown = next(iter(figures.addresses.plans[table].places.values()))
    return [
        [
            formula.term(n)
            for n, row in enumerate(rows.positions.tolist())
            if row in shown and not formula.lacks(n)
        ]
        for rows, formula in figures.calculation[table].settled_on
    ]


def _by_column(figures: Figures, terms: list[Term]) -> list[list[Term]]:
    """The numbers among some terms that can change in this workbook."""
    cells: dict[tuple[str, str], set[Cell]] = {}
    settings: dict[str, Setting] = {}
    for part in (part for term in terms for part in parts_of(term)):
        if isinstance(part, Setting) and part.key in figures.addresses.names and part.value == part.value:
            settings[part.key] = part
        elif isinstance(part, Cell) and _is_watched(figures, part):
            cells.setdefault((part.table, part.column), set()).add(part)
    columns: list[list[Term]] = [
        [*sorted(members, key=lambda cell: cell.row)]
        for (table, column), members in cells.items()
        if figures.calculation[table].table.column(column).is_number
    ]
    columns += [[setting] for setting in settings.values()]
    return columns


def _is_watched(figures: Figures, cell: Cell) -> bool:
    """The long tables of sums from records are not for typing in."""
    is_read = cell.table in figures.calculation.inputs.tables
    return not (is_read and len(figures.calculation[cell.table]) > _MOST_WATCHED_ROWS) and bool(
        figures.addresses.place(cell)
    )


def _has_moved(figures: Figures, members: list[Term]) -> Term:
    total = Call("sum", (TermList(tuple(members)),))
    values = [value_of(member, figures.calculation) for member in members]
    gap = Call("absolute", (Call("subtract", (total, Constant(float(f"{sum(values):.15g}")))),))
    return Call("greater", (gap, Constant(float(f"{_NOISE * max(sum(map(abs, values)), _NOISE):.1g}"))))
