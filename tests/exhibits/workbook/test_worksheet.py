"""The quick worksheet against the library's own."""

from datetime import datetime

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from losscost.exhibits.workbook.worksheet import QuickWorksheet


def written(path, kind):
    with Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2021, 3, 31)})
        sheet = book.add_worksheet("Sheet", kind)
        for column, style in ((0, None), (30, book.add_format({"bold": True}))):
            for row, value in enumerate([0.1 + 0.2, -1e-9, 1e22, 0.0, 7, "Yes", "", "<a & b>", True]):
                sheet.write(row, column, value, style)
                sheet.write_formula(row, column + 1, f"IF(A{row + 1}<>0,\"<&>\",'A-1 x'!B2)", style, value)
    return path.read_bytes()


def test_it_writes_the_same_bytes(tmp_path):
    assert written(tmp_path / "quick.xlsx", QuickWorksheet) == written(tmp_path / "plain.xlsx", Worksheet)
