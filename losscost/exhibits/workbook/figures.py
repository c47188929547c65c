"""Every figure of the workbook: its formula or its value, and how it is marked."""

from dataclasses import dataclass, field
from math import log10
from typing import Any, Literal, NamedTuple

import numpy as np

from losscost.exhibits.evaluation import dropped_by, members_of
from losscost.exhibits.workbook.addresses import Addresses
from losscost.exhibits.workbook.formulas import Findings, Formulas, is_test
from losscost.exhibits.workbook.text import clean, shown_code
from losscost.formulas.terms import Cell, Term
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import Column

Mark = Literal["computed", "input", "given", "stated", "outside"]


class Figure(NamedTuple):
    value: Any
    formula: str
    mark: Mark


@dataclass
class ColumnFigures:
    """A column's figures by row, and what its footnote has to say."""

    figures: dict[int, Figure] = field(default_factory=dict)
    forms: dict[bytes, list[int]] = field(default_factory=dict)
    """The rows of each shape of formula."""
    hows: dict[str, None] = field(default_factory=dict)
    fitted_to: dict[int, Term] = field(default_factory=dict)
    """The inputs of its stated values, by identity: many rows share one long list."""
    has_outside_cells: bool = False


class Figures:
    def __init__(self, addresses: Addresses) -> None:
        self.calculation, self.addresses = addresses.calculation, addresses
        self.formulas = Formulas(addresses)
        self.averaged: dict[Term, str] = {}
        """The members of trimmed means, each `kept` or `dropped`."""
        self.columns = {
            (name, column.name): self._column(self.calculation[name], column)
            for name, plan in addresses.plans.items()
            for column in plan.columns
        }

    def _column(self, sheet: Sheet, column: Column) -> ColumnFigures:
        plan, found = self.addresses.plans[sheet.table.name], ColumnFigures()
        rows = list(plan.places[column.name])
        values = sheet.data[column.name][rows]
        self.start(plan.name, column, values)
        is_input = sheet.table.name in self.calculation.inputs.tables
        for row, value in zip(rows, values.tolist(), strict=True):
            if is_input or (row, column.name) in sheet.given:
                figure = Figure(shown(column, value), "", "input" if is_input else "given")
            else:
                figure = self.computed(sheet.term(row, column.name), column, value)
                findings = self.formulas.found
                found.has_outside_cells |= findings.has_outside_cells
                for stated in findings.stated:
                    found.hows[stated.how] = None
                    found.fitted_to.update((id(source), source) for source in stated.inputs)
                if figure.formula:
                    found.forms.setdefault(figure.formula.encode().translate(None, b"0123456789"), []).append(
                        row
                    )
                self._mark_averaged(findings)
            if figure.formula or figure.value != "":
                found.figures[row] = figure
        return found

    def start(self, sheet_name: str, column: Column, values: np.ndarray) -> None:
        """Make ready to write formulas for some values of a column."""
        largest = np.fmax.reduce(np.abs(values), initial=1.0) if column.is_number else 1.0
        self.formulas.sheet, self.formulas.whole_digits = sheet_name, int(log10(largest)) + 1

    def computed(self, term: Term | None, column: Column, value: object) -> Figure:
        found = self.formulas.found = Findings()
        formula = "" if term is None else self.formulas.text(term)
        if term is None or not found.is_live:
            mark: Mark = "stated" if found.stated else "outside" if found.has_outside_cells else "computed"
            return Figure(shown(column, value), "", mark)
        if is_test(term):
            formula = f"IF({formula},1,0)" if column.is_number else f'IF({formula},"Yes","No")'
        elif isinstance(term, Cell) and not column.is_number:
            formula += '&""'  # or an empty cell would read as 0
        elif value != value:
            formula = f'IFERROR({formula},"")'
        return Figure(shown(column, value), formula, "computed")

    def copy(self, cell: Cell, column: Column) -> Figure:
        value = shown(column, self.calculation[cell.table].data[cell.column].item(cell.row))
        reference = self.addresses.reference(cell, "")
        return Figure(value, reference, "computed" if reference else "outside")

    def _mark_averaged(self, findings: Findings) -> None:
        for mean in findings.trimmed_means:
            self.averaged.update(dict.fromkeys(members_of(mean.arguments[0]), "kept"))
            self.averaged.update(dict.fromkeys(dropped_by(mean, self.calculation), "dropped"))


def shown(column: Column, value: object) -> object:
    """What a cell holds. A missing figure is empty text."""
    if isinstance(value, str):
        return clean(value) if column.unit in ("text", "date") else shown_code(value)
    return value if value == value and value is not None else ""
