"""CSV files that open safely in a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from losscost.files.cells import guarded

_RISKY = frozenset("=+-@' \t\r\n")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Write UTF-8 with line feeds. Text that a spreadsheet would run gets an apostrophe in front."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(guarded, header))
        writer.writerows([guarded(cell) if cell[:1] in _RISKY else cell for cell in row] for row in rows)
