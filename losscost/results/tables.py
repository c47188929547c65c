"""A table as a CSV file. The same figures always give the same bytes."""

from pathlib import Path

import numpy as np

from losscost.files.csv_output import write_columns
from losscost.reviews.matching import distinct_levels
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import Column

SIGNIFICANT_DIGITS = 12
"""Of an unrounded result. More would only show binary noise."""


def number_text(value: float, decimals: int, *, exact: bool = False) -> str:
    """A rounded figure with its declared decimals, and any other in full."""
    if value != value:
        return ""
    fixed = f"{value + 0.0:.{decimals}f}"
    if float(fixed) == value:
        return fixed
    if exact:
        return repr(value)
    short = f"{value:.{SIGNIFICANT_DIGITS}g}"
    return fixed if float(fixed) == float(short) else short


def column_texts(sheet: Sheet, column: Column) -> list[str]:
    values = sheet.data[column.name]
    if values.dtype == object:
        return list(values)
    exact = sheet.table.folder != "tables"  # an experience table is read back, so it keeps every bit
    places, distinct = distinct_levels(values)
    texts = [number_text(value, column.decimals, exact=exact) for value in distinct.tolist()]
    return list(np.array(texts, dtype=object)[places].tolist())


def write_table(sheet: Sheet, folder: Path) -> Path:
    columns = (*sheet.table.keys, *sheet.table.columns)
    path = folder / f"{sheet.table.stem}.csv"
    folder.mkdir(parents=True, exist_ok=True)
    write_columns(path, [c.name for c in columns], [column_texts(sheet, column) for column in columns])
    return path
