"""Comparing result tables with the figures that a filing prints."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path

from pydantic import RootModel

from losscost.errors import InputError
from losscost.files.settings import Section, parse_settings
from losscost.files.tables import Field, read_table
from losscost.files.toml import read_toml

VERDICTS = ("exact", "tolerated", "missed", "absent")
_BINARY_NOISE = Decimal("1e-9")


class Tolerance(Section):
    absolute: Decimal = Decimal(0)
    relative: Decimal = Decimal(0)
    why: str = ""


class Exhibit(Section):
    exhibit: str = ""
    keys: list[str]
    tolerance: dict[str, Tolerance] = {}


class Index(RootModel[dict[str, Exhibit]]):
    """`published/index.toml`: each printed table's keys, and any tolerance with its reason."""


@dataclass
class Reconciliation:
    counts: dict[str, Counter[str]] = field(default_factory=dict)
    """Figures by table and verdict."""
    misses: list[str] = field(default_factory=list)
    """Each figure that is missed or absent."""

    @property
    def total(self) -> Counter[str]:
        return sum(self.counts.values(), Counter())

    @property
    def passed(self) -> bool:
        return bool(self.total) and not self.misses

    def __str__(self) -> str:
        verdicts = ", ".join(f"{self.total[verdict]:,} {verdict}" for verdict in VERDICTS)
        return f"{self.total.total():,} printed figures: {verdicts}"


def reconcile(published: Path, tables: Path) -> Reconciliation:
    """A figure is exact when the result rounds to the printed digits."""
    path, outcome = published / "index.toml", Reconciliation()
    for name, exhibit in parse_settings(Index, read_toml(path), path).root.items():
        computed = tables / f"{name}.csv"
        results = dict(_rows(computed, exhibit.keys)) if computed.is_file() else {}
        count = outcome.counts[name] = Counter()
        for key, row in _rows(published / f"{name}.csv", exhibit.keys):
            for column, printed in row.items():
                result = results.get(key, {}).get(column, "")
                verdict = _verdict(printed, result, exhibit.tolerance.get(column, Tolerance()))
                count[verdict] += 1
                if verdict in ("missed", "absent"):
                    found = result or "nothing"
                    outcome.misses.append(f"{name} {'/'.join(key)} {column}: printed {printed}, got {found}")
    return outcome


def _rows(path: Path, keys: list[str]) -> Iterator[tuple[tuple[str, ...], dict[str, str]]]:
    """Each row's key and its non-empty figures, as text, so that the printed decimals are kept."""
    if not path.is_file():
        raise InputError(f"{path} is missing, though index.toml lists it.")
    figures = read_table(path, [Field(key, "text") for key in keys]).attrs["ignored"]
    frame = read_table(path, [Field(name, "text") for name in (*keys, *figures)])
    for row in frame.to_numpy().tolist():
        cells = zip(figures, row[len(keys) :], strict=True)
        yield tuple(row[: len(keys)]), {column: text for column, text in cells if text}


def _verdict(printed: str, result: str, tolerance: Tolerance) -> str:
    if not result:
        return "absent"
    try:
        wanted = Decimal(printed)
        gap = abs(Decimal(result) - wanted) - _BINARY_NOISE
        half_a_digit = Decimal(5).scaleb(int(wanted.as_tuple().exponent) - 1)
    except (InvalidOperation, ValueError):
        return "exact" if printed.casefold() == result.casefold() else "missed"
    if gap <= half_a_digit:
        return "exact"
    return "tolerated" if gap <= max(tolerance.absolute, tolerance.relative * abs(wanted)) else "missed"
