"""Workbooks, read as the rows of text that a CSV file would hold."""

import io
import zipfile
from collections.abc import Collection
from datetime import date, datetime, time

from losscost.errors import InputError
from losscost.files.header import Header, Row, best_header

LARGEST_UNPACKED = 2 * 2**30


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_rows(
    data: bytes, known: Collection[str], source: object, sheet: str | None = None, mend: str = ""
) -> tuple[Header, list[Row]]:
    """The header and the rows below it, from `sheet` or else from the sheet that has the known columns."""
    sheets = read_sheets(data, source)
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f"{source} has no sheet {sheet!r}. Its sheets are: {', '.join(sheets)}.")
        sheets = {sheet: sheets[sheet]}
    headers = {name: best_header(rows, known) for name, rows in sheets.items()}
    most = max((header.matches for header in headers.values()), default=-1)
    names = [name for name, header in headers.items() if header.matches == most]
    if most > 0 and len(names) > 1:
        raise InputError(
            f"{source}: the sheets {' and '.join(names)} have the same columns. "
            f"Save each as its own file{mend}."
        )
    if not names:
        return Header(0, [], -1), []
    return headers[names[0]], sheets[names[0]][headers[names[0]].line :]


def read_sheets(data: bytes, source: object) -> dict[str, list[Row]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if unpacked > LARGEST_UNPACKED:
                raise InputError(f"{source} unpacks to more than 2 GB, the limit. Save it as CSV.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        cells = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{source} cannot be read as a workbook ({error}). Save it again as .xlsx or CSV, "
            "without a password."
        ) from None
    return {
        name: [(line, [_text(cell) for cell in row]) for line, row in enumerate(rows, 1)]
        for name, rows in cells.items()
    }


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)
