"""A triangle as a spreadsheet shows it: ages across, accident years down."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from losscost.errors import InputError
from losscost.files.cells import clean_text
from losscost.files.header import ROWS_SEARCHED, Row
from losscost.files.numbers import decimal_evidence, plain_numbers
from losscost.methods.arrays import Floats
from losscost.triangles.triangle import TOTALS, Cells, TriangleFile, lay_out, year_of

_AGE = re.compile(r"(?:[a-z][a-z _.]*)?(\d{1,4}(?:[.,]\d{1,2})?)(?:[ _-]*[a-z][a-z.]*)?", re.I)
_CALENDAR = 1800  # a heading above this is a year, not an age
_NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "."}
_DASHES = {"-", "--", "\u2013", "\u2014"}


@dataclass(frozen=True)
class Grid:
    headings: list[str]
    year_column: int
    ages: dict[int, float]
    """The age of each column of values."""
    rows: list[Row]
    separator: str


def find_grid(rows: list[Row], separator: str) -> Grid | None:
    """The last row of rising ages above the first row that has an accident year and a value."""
    rows = [(line, [clean_text(cell) for cell in cells]) for line, cells in rows]
    rows = [row for row in rows if any(row[1])]
    for place, (_, headings) in enumerate(rows[:ROWS_SEARCHED]):
        below = rows[place + 1 :]
        ages = _rising_ages(headings)
        if len(ages) < 2 or not below:
            continue
        if 0 in ages:  # the empty corner was trimmed away, or else this is a row of values
            if max(len(cells) for _, cells in below) <= len(headings):
                continue
            headings, ages = ["", *headings], {column + 1: age for column, age in ages.items()}
        elif any(cell.isdigit() for cell in headings[: min(ages)]):
            continue
        below = [(line, cells + [""] * (len(headings) - len(cells))) for line, cells in below]
        for skipped, (_, cells) in enumerate(below[:3]):
            columns = [column for column in range(min(ages)) if year_of(cells[column]) is not None]
            if columns:
                named = [column for column in columns if re.search("(?i)year|origin|^ay$", headings[column])]
                return Grid(headings, (named or columns)[0], ages, below[skipped:], separator)
            if len(_rising_ages(cells)) >= 2 and not any(cells[: min(ages)]):
                break
    return None


def _rising_ages(headings: list[str]) -> dict[int, float]:
    found = {column: _AGE.fullmatch(cell) for column, cell in enumerate(headings)}
    ages = {column: float(age[1].replace(",", ".")) for column, age in found.items() if age}
    order = list(ages.values())
    return ages if order == sorted(set(order)) and max(order, default=0) < _CALENDAR else {}


def read_grid(grid: Grid, path: Path) -> TriangleFile:
    rows, notes = _year_rows(grid, path)
    values = _numbers(grid, rows, path, notes)
    labels = [cells[grid.year_column] for _, cells in rows]
    if len(rows) > 1 and not labels[-1] and _is_total(values):
        rows, labels, values = rows[:-1], labels[:-1], values[:-1]

    # A column before the ages is a key if it is constant or the years repeat.
    others = [column for column, name in enumerate(grid.headings) if name and column not in grid.ages]
    others = [column for column in others if column != grid.year_column]
    key_columns = [
        column
        for column in others
        if column < min(grid.ages)
        and (len(set(labels)) < len(labels) or len({cells[column] for _, cells in rows}) == 1)
    ]
    if unused := [grid.headings[column] for column in others if column not in key_columns]:
        notes.append(f"Columns that are not ages are left out: {', '.join(unused)}.")
    keys, above = [], ("",) * len(key_columns)
    for _, cells in rows:  # a merged cell leaves blanks below it
        above = tuple(cells[column] or last for column, last in zip(key_columns, above, strict=True))
        keys.append(above)

    row, column = np.nonzero(~np.isnan(values))
    ages = np.array(list(grid.ages.values()))
    found = Cells(
        [rows[n][0] for n in row],
        [keys[n] for n in row],
        [labels[n] for n in row],
        ages[column],
        values[row, column],
    )
    return TriangleFile(tuple(grid.headings[column] for column in key_columns), lay_out(found, path), notes)


def _year_rows(grid: Grid, path: Path) -> tuple[list[Row], list[str]]:
    """The rows of values, without totals, footnotes and repeated headings."""
    rows, notes, ended = [], [], False
    for line, cells in grid.rows:
        label = cells[grid.year_column]
        has_figures = any(re.search(r"\d", cells[column]) for column in grid.ages)
        if year_of(label) is not None:
            ended = False
        elif not has_figures or cells[: len(grid.headings)] == grid.headings:
            continue
        elif ended or any(TOTALS.match(cell) for cell in cells[: min(grid.ages)]):
            notes += [f"Line {line} is below the totals, and is left out."] if ended else []
            ended = True
            continue
        past = grid.year_column + 1
        headings = grid.headings[past:] + [""] * len(cells)
        if any(cell and not heading for cell, heading in zip(cells[past:], headings, strict=False)):
            raise InputError(
                f"{path}, line {line}: a value has no age above it. Add the age, or put quotes around a "
                f"value that contains {grid.separator!r}."
            )
        rows.append((line, cells))
    return rows, notes


def _numbers(grid: Grid, rows: list[Row], path: Path, notes: list[str]) -> Floats:
    texts = [[cells[column] for column in grid.ages] for _, cells in rows]
    # A dash is the accounting format's zero, unless the file has no other way of marking the future.
    marks_future = all(cell for row in texts for cell in row)
    for row in texts:
        last = max((place for place, cell in enumerate(row) if re.search(r"\d", cell)), default=-1)
        for place, cell in enumerate(row):
            if cell in _DASHES:
                row[place] = "" if marks_future and place > last else "0"
    flat = [None if cell.lower() in _NO_VALUE else cell for row in texts for cell in row]
    column = pa.array(flat, pa.string())
    plain = plain_numbers(column, _decimal_mark(column, grid.separator, notes))
    values: Floats = pc.cast(plain, pa.float64()).to_numpy(zero_copy_only=False)
    for place in np.flatnonzero(~np.isfinite(values)).tolist():
        if (text := flat[place]) is not None:
            row_number, age = divmod(place, len(grid.ages))
            raise InputError(
                f"{path}, line {rows[row_number][0]}, age {grid.headings[list(grid.ages)[age]]}: "
                f"{text[:60]!r} is not a number. Write one such as 1234.5, and leave future cells blank."
            )
    return values.reshape(len(rows), len(grid.ages))


def _decimal_mark(column: pa.Array, separator: str, notes: list[str]) -> str:
    """Where every mark is followed by three digits, it groups thousands.

    Were it a decimal mark, every value would have one, and the links would be the same.
    """
    evidence = decimal_evidence([column])
    if evidence.point or evidence.comma or separator == "," or not evidence.example:
        return evidence.mark(separator) or "."
    whole = [cell for cell in column.to_pylist() if cell and cell.isdigit() and cell.strip("0")]
    grouped = all(len(cell) <= 3 for cell in whole) and bool(
        whole or evidence.either_comma or separator == ";"
    )
    mark = "." if grouped == bool(evidence.either_comma) else ","
    if mark == "," or separator == ";":
        reading = plain_numbers(pa.array([evidence.example]), mark)[0].as_py()
        notes.append(f"{evidence.example} is read as {reading}, and the other values likewise.")
    return mark


def _is_total(values: Floats) -> bool:
    """Whether the last row is the sum of the others, but for their rounding."""
    gaps = np.abs(values[-1] - np.nansum(values[:-1], axis=0))
    return not (gaps > len(values) / 2).any()
