"""Small tables (a review's, a triangle, a list of policies), read as people save them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal, NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from losscost.errors import InputError
from losscost.files.cells import GARBLED, INVISIBLE, RESAVE, clean_text, parse_boolean
from losscost.files.dates import day_first, parse_date
from losscost.files.header import Header, Row, positions, text_rows
from losscost.files.numbers import PLAIN, all_match, decimal_evidence, plain_numbers
from losscost.files.sheets import is_workbook, sheet_rows
from losscost.files.text import decode, read_bytes

_TOTAL_LABELS = ("Total", "TOTAL", "Totals", "Grand Total", "Grand total")
FieldType = Literal["text", "integer", "number", "date", "boolean"]


@dataclass(frozen=True)
class Field:
    name: str
    type: FieldType
    required: bool = True
    """The column must be present. Its cells may still be blank."""
    aliases: tuple[str, ...] = ()


def read_table(path: Path, fields: Sequence[Field]) -> pd.DataFrame:
    """The fields that the file has, indexed by the line or sheet row that the user sees.

    Text, dates (ISO) and booleans ("true", "false") are `str`, and "" where blank. Integers and numbers are
    float64, and NaN where blank. `attrs["ignored"]` lists the headers that are not fields.
    """
    data = read_bytes(Path(path))
    spellings: dict[str, Sequence[str]] = {field.name: (field.name, *field.aliases) for field in fields}
    known = [name for names in spellings.values() for name in names]
    rows: Iterable[Row]
    if is_workbook(data):
        header, rows = sheet_rows(data, known, path)
    else:
        header, rows = text_rows(decode(data, path), known, path)
    places = positions(header, spellings, path)
    _require(path, header, [field.name for field in fields if field.required and field.name not in places])
    lines, columns = _body(path, header, rows)
    present = [field for field in fields if field.name in places]
    cells = _Cells(path, lines, {field.name: columns[places[field.name]] for field in present})
    if cells.ends_in_a_total(present, header.separator):
        lines = lines[:-1]
        cells = _Cells(path, lines, {name: column[:-1] for name, column in cells.columns.items()})
    values = cells.numbers(present, header.separator) | cells.words(present)
    index = pd.Index(lines, dtype="int64", name="line")
    frame = pd.DataFrame(
        {f.name: pd.Series(values[f.name], index=index, dtype=values[f.name].dtype) for f in present},
        index=index,
    )
    used = set(places.values())
    frame.attrs["ignored"] = [name for place, name in enumerate(header.names) if name and place not in used]
    return frame


def _require(path: Path, header: Header, missing: list[str]) -> None:
    if missing and not header.names:
        raise InputError(f"{path} is empty. It needs a header row with: {', '.join(missing)}.")
    if missing:
        near = get_close_matches(missing[0], [name.lower() for name in header.names], n=1, cutoff=0.75)
        raise InputError(
            f"{path}, line {header.line}: no column named {', '.join(missing)}. "
            f"The header has: {', '.join(header.names)[:300]}. "
            + (f"Should {near[0]} be {missing[0]}?" if near else "Add or rename the column.")
        )


def _body(path: Path, header: Header, rows: Iterable[Row]) -> tuple[list[int], list[Sequence[str]]]:
    width = len(header.names)
    named = max((place + 1 for place, name in enumerate(header.names) if name), default=0)
    lines, kept = [], []  # one flat list: a list for each row would keep the garbage collector busy
    for line, cells in rows:
        if len(cells) != named:
            if "".join(cells[width:]).strip():
                raise InputError(
                    f"{path}, line {line}: {len(cells)} values under {width} headers. "
                    f"Put quotes around a value that contains {header.separator!r}, or remove the extra one."
                )
            cells = (cells + [""] * named)[:named]
        if "".join(cells).strip(INVISIBLE) and cells != header.names[:named]:
            lines.append(line)
            kept += cells
    return lines, [kept[place::named] for place in range(named)]


@dataclass
class _Cells:
    path: Path
    lines: list[int]
    columns: dict[str, Sequence[str]]

    def refuse(self, name: str, row: int, cause: str) -> NoReturn:
        value = self.columns[name][row].strip()[:60]
        raise InputError(f"{self.path}, line {self.lines[row]}, column {name}: {value!r} {cause}")

    def refuse_value(self, names: Iterable[str], value: str, cause: str) -> NoReturn:
        name, row = next(
            (name, row)
            for name in names
            for row, cell in enumerate(self.columns[name])
            if clean_text(cell) == clean_text(value)
        )
        self.refuse(name, row, cause)

    def ends_in_a_total(self, fields: Sequence[Field], separator: str) -> bool:
        """Whether the last row is a spreadsheet's: labelled Total, with the sum of a column above it."""
        last = {name: column[-1].strip() for name, column in self.columns.items() if len(column) > 1}
        labels = [name for name, cell in last.items() if cell.rstrip(":") in _TOTAL_LABELS]
        if len(labels) != 1 or self.columns[labels[0]].count(self.columns[labels[0]][-1]) > 1:
            return False
        others = [field for field in fields if last[field.name] and field.name not in labels]
        sums = self.numbers(others, separator).values()
        return len(sums) == len(others) and any(np.isclose(np.nansum(s[:-1]), s[-1]) for s in sums)

    def numbers(self, fields: Sequence[Field], separator: str) -> dict[str, np.ndarray]:
        kinds = {field.name: field.type for field in fields if field.type in ("integer", "number")}
        texts = {}
        for name in kinds:
            text = pc.utf8_trim(pa.array(self.columns[name], pa.string()), INVISIBLE)
            texts[name] = pc.if_else(pc.equal(text, ""), None, text)
        plain = texts
        if separator == ";" or not all(all_match(text, PLAIN) for text in texts.values()):
            evidence = decimal_evidence(texts.values())
            mark = evidence.mark(separator) or self.refuse_value(
                texts,
                evidence.example,
                "can be read as a decimal or as thousands. Save the file as .xlsx, or comma-separated with "
                "decimal points.",
            )
            plain = {name: plain_numbers(text, mark) for name, text in texts.items()}
        values = {}
        for name, kind in kinds.items():
            numbers = values[name] = pc.cast(plain[name], pa.float64()).to_numpy(zero_copy_only=False).copy()
            filled = pc.is_valid(texts[name]).to_numpy(zero_copy_only=False)
            if (bad := filled & ~np.isfinite(numbers)).any():
                self.refuse(name, int(bad.argmax()), "is not a number. Write one such as 1234.5.")
            if kind == "integer" and (bad := filled & (numbers != np.floor(numbers))).any():
                self.refuse(name, int(bad.argmax()), "is not a whole number.")
        return values

    def words(self, fields: Sequence[Field]) -> dict[str, np.ndarray]:
        dates = [field.name for field in fields if field.type == "date"]
        order = day_first(dict.fromkeys(cell for name in dates for cell in self.columns[name]))
        if isinstance(order, str):
            self.refuse_value(dates, order, "can be read day first or month first. Write it as YYYY-MM-DD.")
        readers: dict[str, tuple[Callable[[str], Any], str]] = {
            "date": (lambda cell: parse_date(cell, order is True), "is not a date. Write it as YYYY-MM-DD."),
            "boolean": (parse_boolean, "is neither true nor false."),
        }
        values = {}
        for field in fields:
            if field.type in ("integer", "number"):
                continue
            column = self.columns[field.name]
            meaning = {cell: clean_text(cell) for cell in dict.fromkeys(column)}
            for cell in filter(GARBLED.search, meaning):
                self.refuse(field.name, column.index(cell), f"{RESAVE}.")
            if field.type in readers:
                read, cause = readers[field.type]
                for cell, text in meaning.items():
                    if text and (value := read(text)) is None:
                        self.refuse(field.name, column.index(cell), cause)
                    meaning[cell] = str(value).lower() if text else ""
            values[field.name] = np.array([meaning[cell] for cell in column], dtype=object)
        return values
