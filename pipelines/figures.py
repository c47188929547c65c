"""Figures for the terminal, and the files that a command is told to write."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from losscost.errors import InputError
from losscost.pipelines.terminal import console, plain_table


def figure(value: float, decimals: int = 0) -> str:
    from losscost.methods.rounding import round_half_up

    return "" if value != value else f"{float(round_half_up(value, decimals)) + 0.0:,.{decimals}f}"


def show_table(labels: Sequence[str], figures: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """On a narrow terminal a cell folds onto the next line, and is never cut short."""
    table = plain_table(*labels, figures=tuple(figures))
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*row)
    console().print(table)


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        console().print(f"Note: {note}", style="yellow")


def refuse_overwriting(source: Path, *outputs: Path | None) -> None:
    taken = [source.resolve()]
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path} is named twice, and would be overwritten. Choose another name.")
        if path.suffix.lower() in (".xlsx", ".xls"):
            raise InputError(f"{path}: the output is CSV. Give it a name that ends in .csv.")
        taken.append(path.resolve())
