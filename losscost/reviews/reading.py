"""Reading one of a review's tables, and holding it to its declaration."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from losscost.errors import InputError
from losscost.files.settings import suggestion
from losscost.files.tables import Field, read_table
from losscost.reviews.tables import ALL, Column, Table

_REASON = Column("reason", "text", "Why the figure is selected.", optional=True)
_LARGEST = 1e18


def read_input(path: Path, table: Table) -> pd.DataFrame:
    frame = _read(path, table, table.columns)
    if table.fault and (fault := table.fault(frame)):
        raise InputError(f"{path}, {fault}")
    return frame


def read_given(path: Path, table: Table) -> pd.DataFrame:
    """Any of a result's columns, with empty cells where the computed figure stands, and a reason."""
    columns = [*(column.as_optional() for column in table.columns), _REASON]
    frame = _read(path, table, columns)
    for name in frame.attrs["ignored"]:
        hint = suggestion(name, (column.name for column in columns))
        raise InputError(f"{path}: {table.name} has no column {name!r}. {hint}")
    return frame


def _read(path: Path, table: Table, columns: Sequence[Column]) -> pd.DataFrame:
    frame = read_table(path, [_field(column) for column in (*table.keys, *columns)])
    ignored, frame.attrs = frame.attrs.get("ignored", []), {}
    for column in (*table.keys, *columns):
        if column.name in frame:
            frame[column.name] = _checked(path, column, frame[column.name])
        elif column.default is not None:
            frame[column.name] = column.default
    repeated = frame.duplicated(table.key_names)
    if repeated.any():
        key = frame.loc[repeated, table.key_names].iloc[0]
        first, second = frame.index[(frame[table.key_names] == key).all(axis=1)][:2]
        shown = "/".join(f"{level:.0f}" if isinstance(level, float) else level for level in key)
        raise InputError(
            f"{path}, line {second}: the key {shown} is repeated from line {first}. Keep one row."
        )
    frame.attrs["ignored"] = ignored
    return frame


def _field(column: Column) -> Field:
    kind: Any = {"date": "date", "flag": "boolean"}.get(column.unit, "text")
    if column.is_number:
        kind = "integer" if column.unit == "integer" else "number"
    return Field(column.name, kind, not column.optional and column.default is None, column.aliases)


def _checked(path: Path, column: Column, cells: "pd.Series[Any]") -> "pd.Series[Any]":
    def refuse(mask: Any, cause: str) -> None:
        if mask.any():
            line = cells.index[mask][0]
            raise InputError(f"{path}, line {line}, column {column.name}: {cause.format(cells[line])}")

    if not column.optional:
        refuse(cells.isna() if column.is_number else cells.to_numpy() == "", "the cell is empty. Fill it in.")
    if column.is_number:
        refuse(cells.abs() > _LARGEST, "{:g} is too large to be a figure of this table.")
        if column.minimum is not None:
            refuse(cells < column.minimum, f"{{:g}} is too low. It must be at least {column.minimum:g}.")
    elif column.unit == "code" or column.total:
        codes = {text: usual_code(column, text) for text in cells.unique()}
        for text in (text for text, code in codes.items() if code is None):
            hint = "Write a whole number or all." if column.total else suggestion(text, column.levels)
            refuse(cells == text, f"{{!r}} is not known. {hint}")
        if any(text != code for text, code in codes.items()):
            return cells.map(codes).astype(object)
    return cells


def usual_code(column: Column, text: str) -> str | None:
    """The usual spelling of a code, or None if it is not allowed."""
    word = re.sub(r"[\s-]+", "_", text.lower())
    if word in (ALL, ""):
        return word
    if column.total:
        whole = re.fullmatch(r"\$?(\d+|\d{1,3}(?:[,._'’]\d{3})+)(?:[.,]0{1,2})?", word)  # noqa: RUF001
        return str(int(re.sub(r"\D", "", whole[1]))) if whole else None
    if column.levels:
        return next((level for level in column.levels if level.lower() == word), None)
    if digits := re.fullmatch(r"(\d+)(?:[.,]0{1,2})?", word):
        return digits[1].zfill(column.width)
    # Postal codes and codes such as 3X or 001A are upper case; names such as multistate are lower case.
    return text.upper() if len(word) == 2 or column.width or word[0].isdigit() else word
