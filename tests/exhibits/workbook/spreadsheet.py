"""Writing a workbook, and having another engine calculate it from its formulas alone."""

import io
import math
import re
import zipfile

import formualizer
from python_calamine import CalamineWorkbook

from losscost.exhibits.workbook import write_workbook
from losscost.exhibits.workbook.figures import shown
from losscost.formulas.terms import Cell
from losscost.results.folder import changes_of
from losscost.results.run_record import RunRecord


def record_of(calculation):
    return RunRecord(
        version="1",
        review=calculation.kind.name,
        kind=calculation.kind.name,
        title=calculation.settings.title or calculation.kind.title,
        overrides=[],
        settings={},
        inputs={},
        fingerprint="",
        input_notes=[],
        changes=changes_of(calculation),
        notes=calculation.notes,
        given_figures=0,
        failed_checks=calculation.failures,
        exhibit_states=calculation.settings.states[:1],
    )


def without_cached_values(path):
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name)))
    return copy.getvalue()


AS_RUN = ("indication_interval", "sensitivity")  # values, which the contents mark once they are stale


class Spreadsheet:
    def __init__(self, calculation, path, state="SD"):
        self.calculation, self.path = calculation, path
        self.addresses = write_workbook(calculation, record_of(calculation), path, state)
        self.bare = without_cached_values(path)

    def at(self, table, column, **keys):
        """A figure's sheet, row and column, counted from 1."""
        (row,) = self.calculation[table].where(True, **keys).positions.tolist()
        place = self.addresses.place(Cell(table, row, column))
        return self.addresses.plans[table].name, place[0] + 1, place[1] + 1

    def recalculated(self, settings=None, cells=None):
        """After typing values beside some keys of the sheet of selections, and in some other cells."""
        book = formualizer.load_workbook_bytes(self.bare)
        rows = {
            book.get_value("Selections", row, 1): row for row in range(len(self.addresses.names) + 5, 0, -1)
        }
        typed = {("Selections", rows[key], 2): value for key, value in (settings or {}).items()}
        for place, value in (typed | (cells or {})).items():
            book.set_value(*place, value)
        book.evaluate_all()
        return book.get_value

    def stored(self, path=None):
        """The cached values, as a viewer that calculates nothing shows them."""
        book = CalamineWorkbook.from_path(path or self.path)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
        return lambda sheet, row, column: sheets[sheet][row - 1][column - 1]

    def differences(self, value_at, calculation=None):
        """The figures that are not those of a calculation with the same rows."""
        found = []
        for table, plan in self.addresses.plans.items():
            sheet = (calculation or self.calculation)[table]
            names = sheet.names()
            assert names == self.calculation[table].names()
            for column in plan.columns:
                if calculation and table in AS_RUN and column.name != "indicated_change":
                    continue
                for row, place in plan.places[column.name].items():
                    wanted = shown(column, sheet.data[column.name].item(row))
                    got = value_at(plan.name, place[0] + 1, place[1] + 1)
                    if not _same("" if got is None else got, wanted):
                        found.append(f"{table} {column.name} {names[row]}: {got} for {wanted}")
        return found


def _same(got, wanted):
    if isinstance(got, int | float) and isinstance(wanted, int | float):
        return math.isclose(got, wanted, rel_tol=1e-9, abs_tol=1e-11)
    return got == wanted
