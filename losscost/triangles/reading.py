"""Reading a file of triangles: long rows, or a grid pasted from a spreadsheet."""

import csv
import io
from pathlib import Path

import numpy as np

from losscost.errors import InputError
from losscost.files.header import Header, Row, best_header, find_header, name_key, split_rows
from losscost.files.sheets import is_workbook, read_sheets
from losscost.files.tables import Field, read_table
from losscost.files.text import decode, read_bytes
from losscost.triangles.pasted import find_grid, read_grid
from losscost.triangles.triangle import TOTALS, Cells, TriangleFile, lay_out

FIELDS = (
    Field("accident_year", "text", aliases=("origin",)),
    Field("age", "number"),
    Field("value", "number"),
)
_NAMES = [name for field in FIELDS for name in (field.name, *field.aliases)]
_SEPARATORS = "\t;,|"


def read_triangles(path: Path) -> TriangleFile:
    data = read_bytes(path)
    if is_workbook(data):
        sheets = read_sheets(data, path)
        headers = [best_header(rows, _NAMES) for rows in sheets.values()]
        header = max(headers, key=lambda header: header.matches, default=Header(0, [], -1))
        if header.matches >= len(FIELDS):
            return _long_rows(path, header)
        grids = {name: grid for name, rows in sheets.items() if (grid := find_grid(rows, ","))}
        if len(grids) > 1:
            raise InputError(
                f"{path}: the sheets {' and '.join(grids)} each hold a triangle. Save each as its own file."
            )
    else:
        text = decode(data, path)
        header = find_header(text, _NAMES)
        if header.matches >= len(FIELDS):
            return _long_rows(path, header)
        marks = [mark for mark in _SEPARATORS if mark in text]
        grids = {mark: grid for mark in marks if (grid := find_grid(_rows(text, mark, path), mark))}
    if grids:
        return read_grid(max(grids.values(), key=lambda grid: len(grid.ages)), path)
    if header.matches >= 2:
        return _long_rows(path, header)  # which names the missing column
    raise InputError(
        f"{path} holds no triangle. Give it the columns accident_year, age and value; or a row of ages "
        "(12, 24, 36, ...) above a row for each accident year, separated by tabs, commas or semicolons."
    )


def _rows(text: str, separator: str, path: Path) -> list[Row]:
    try:
        return list(split_rows(io.StringIO(text), Header(0, [], 0, separator), path))
    except InputError:  # a stray quote, as in a title, is only text to a grid of numbers
        rows = (line.split(separator) for line in text.split("\n") if len(line) < csv.field_size_limit())
        return list(enumerate(rows, 1))


def _long_rows(path: Path, header: Header) -> TriangleFile:
    present = set(map(name_key, header.names))
    taken = {
        next((key for key in map(name_key, (field.name, *field.aliases)) if key in present), "")
        for field in FIELDS
    }
    key_names = tuple(name for name in header.names if name and name_key(name) not in taken)
    frame = read_table(path, [*FIELDS, *(Field(name, "text") for name in key_names)])
    totals = frame["accident_year"].isin(filter(TOTALS.match, frame["accident_year"].unique()))
    for name in key_names:
        totals |= (frame["accident_year"] == "") & frame[name].isin(
            filter(TOTALS.match, frame[name].unique())
        )
    notes = [f"Rows of totals are left out, from line {totals.idxmax()}."] if totals.any() else []
    frame = frame[~totals]
    keys = list(zip(*(frame[name].tolist() for name in key_names), strict=True)) or [()] * len(frame)
    ages, values = (frame[name].to_numpy(dtype=np.float64) for name in ("age", "value"))
    cells = Cells(frame.index.tolist(), keys, frame["accident_year"].tolist(), ages, values)
    return TriangleFile(key_names, lay_out(cells, path), notes)
