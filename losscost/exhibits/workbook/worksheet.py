"""XlsxWriter's worksheet, with short cuts for the cells that exhibits have by the hundred thousand.

They lean on its internals, so a test holds their output to the library's own, byte for byte.
"""

from functools import cache
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellFormulaTuple, CellNumberTuple, Worksheet

column_letters = cache(xl_col_to_name)


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    def write_formula(self, row: int, column: int, formula: str, style: Any, value: object) -> None:
        """No formula here is an array or has a function that needs a prefix, and searching is slow."""
        if not self._check_dimensions(row, column):
            self.table[row][column] = CellFormulaTuple(formula.removeprefix("="), style, value)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if cell.format and type(cell) is CellNumberTuple:
            content = f"<v>{cell.number:.16G}</v>"
        elif cell.format and type(cell) is CellFormulaTuple and type(cell.value) is float:
            formula = cell.formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
            content = f"<f>{formula}</f><v>{cell.value}</v>"
        else:
            super()._write_cell(row, column, cell)
            return
        self.fh.write(
            f'<c r="{column_letters(column)}{row + 1}" s="{cell.format._get_xf_index()}">{content}</c>'
        )
