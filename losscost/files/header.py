"""Finding the separator and the header row of a table, below any title."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from losscost.errors import InputError

SEPARATORS = ",;\t|~^"
ROWS_SEARCHED = 100
_END = "\0"

Row = tuple[int, list[str]]  # the line on which a row starts, and its cells


@dataclass(frozen=True)
class Header:
    line: int
    names: list[str]
    matches: int
    separator: str = ","


@lru_cache(2**12)
def name_key(name: str) -> str:
    """`Class Code`, `CLASS_CODE` and `ClassCode` are one name."""
    return re.sub(r"[^\w%#]|_", "", name.casefold())


def best_header(rows: Iterable[Row], known: Collection[str], separator: str = ",") -> Header:
    """The first of the top rows that has the most of the known names."""
    keys = {name_key(name) for name in known}
    best = Header(0, [], -1, separator)
    for line, cells in islice(rows, ROWS_SEARCHED):
        matches = len(keys.intersection(map(name_key, cells)))
        if matches > best.matches and any(cell.strip() for cell in cells):
            best = Header(line, [cell.strip() for cell in cells], matches, separator)
            if matches >= 3 and matches * 2 > len(cells):
                break
    return best


def find_header(head: str, known: Collection[str], separators: str = SEPARATORS) -> Header:
    """The header of the delimited text that begins with `head`."""
    lines = head[: 2**20].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]
    headers = []
    top = "".join(lines)
    for separator in [mark for mark in separators if mark in top] or separators[0]:
        # Line by line, so that a stray quote in a title cannot swallow the header.
        rows = (
            (number, next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), []))
            for number, line in enumerate(lines, 1)
        )
        headers.append(best_header(rows, known, separator))
    if max(header.matches for header in headers) <= 1 and separators == SEPARATORS:
        # One column: a rare separator in a title or a value must not split it.
        headers.insert(0, find_header(head, known, ","))
    return max(headers, key=lambda header: (header.matches, len(header.names)))


def split_rows(lines: Iterable[str], header: Header, source: object) -> Iterator[Row]:
    """The rows below the header. `lines` begin just below it, and keep their line ends."""

    def ended() -> Iterator[str]:
        yield from lines
        yield _END

    reader = csv.reader(ended(), delimiter=header.separator, skipinitialspace=True)
    line = header.line + 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells != [_END]:
                    raise csv.Error
                return
            yield line, cells
            line = header.line + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, line {line}: a quote is never closed, or a value is longer than "
            f"{csv.field_size_limit():,} characters. Close the quote or remove it."
        ) from None


def text_rows(text: str, known: Collection[str], source: object) -> tuple[Header, Iterator[Row]]:
    header = find_header(text, known)
    return header, split_rows(islice(io.StringIO(text), header.line, None), header, source)


def positions(header: Header, wanted: dict[str, Sequence[str]], source: object) -> dict[str, int]:
    """Where each wanted column is, under the first of its spellings that the header has."""
    keys = [name_key(name) for name in header.names]
    found = {}
    for name, spellings in wanted.items():
        for spelling in spellings:
            own = name_key(spelling)
            places = [place for place, key in enumerate(keys) if key == own]
            if len(places) > 1:
                raise InputError(
                    f"{source}, line {header.line}: the column {spelling} appears {len(places)} times. "
                    "Rename or remove all but one."
                )
            if places:
                found[name] = places[0]
                break
    return found
