"""CSV files that open safely in a spreadsheet."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from losscost.files.cells import guarded

_NEEDS_CARE = re.compile(r"""^[=+\-@'\s]|[",\r\n]""")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Write UTF-8 with line feeds. Text that a spreadsheet would run gets an apostrophe in front."""
    write_columns(path, header, list(zip(*rows, strict=True)))


def write_columns(path: Path, header: Sequence[str], columns: Sequence[Sequence[str]]) -> None:
    """The same, from columns."""
    lines = map(",".join, zip(*map(_escaped, columns), strict=True))
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        file.write("\n".join([",".join(_escaped(header)), *lines, ""]))


def _escaped(cells: Sequence[str]) -> Sequence[str]:
    changed = {}
    for cell in filter(_NEEDS_CARE.search, set(cells)):
        text = guarded(cell)
        changed[cell] = '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    return list(map(changed.get, cells, cells)) if changed else cells
