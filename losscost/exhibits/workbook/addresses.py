"""How a formula refers to a figure, a setting or a helper cell."""

import re

from losscost.exhibits.workbook.plan import FIRST_ROW, Place, Plan
from losscost.exhibits.workbook.worksheet import column_letters
from losscost.formulas.terms import Cell, Setting
from losscost.reviews.calculation import Calculation

WORKING = "Working"
FIRST_WORKING_ROW = FIRST_ROW + 1


class Addresses:
    def __init__(self, calculation: Calculation, plans: dict[str, Plan]) -> None:
        self.calculation, self.plans = calculation, plans
        self.names: dict[str, str] = {}
        """The defined name of each setting that a formula uses."""
        self.values: dict[str, float] = {}

    def place(self, cell: Cell) -> Place | None:
        """None for a key, and for a figure that is not in this workbook."""
        try:
            return self.plans[cell.table].places[cell.column][cell.row]
        except KeyError:
            return None

    def is_key(self, cell: Cell) -> bool:
        return cell.column in self.calculation.kind.tables[cell.table].key_names

    def reference(self, cell: Cell, from_sheet: str, last: Cell | None = None) -> str:
        """A cell or a range, or nothing if it has no place."""
        place = self.place(cell)
        if place is None:
            return ""
        text, sheet = f"{column_letters(place[1])}{place[0] + 1}", self.plans[cell.table].name
        if last:
            text += f":{self.reference(last, sheet)}"
        return text if sheet == from_sheet else f"'{sheet}'!{text}"

    def step(self, first: Cell, second: Cell) -> Place | None:
        """Rows and columns from one cell to another of the same sheet."""
        start, end = self.place(first), self.place(second)
        if start is None or end is None or first.table != second.table:
            return (0, 0) if first == second else None
        return end[0] - start[0], end[1] - start[1]

    def name(self, setting: Setting) -> str:
        """The dotted key, as nearly as a spreadsheet allows."""
        if setting.key not in self.names:
            name = re.sub(r"\W", "_", setting.key, flags=re.ASCII)[:240]
            while "_" not in name or name.lower() in map(str.lower, self.names.values()):
                name += "_"
            self.names[setting.key], self.values[setting.key] = name, setting.value
        return self.names[setting.key]

    def working(self, start: int, count: int) -> str:
        first = FIRST_WORKING_ROW + start + 1
        return f"{WORKING}!B{first}" + (f":B{first + count - 1}" if count > 1 else "")
