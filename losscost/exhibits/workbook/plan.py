"""What goes where on one worksheet. Every sheet is planned before any formula is written."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from losscost.exhibits.formats import heading, level_name
from losscost.formulas.terms import Cell
from losscost.reviews.tables import ALL, Column

FIRST_ROW = 3
"""Above it are the title, the review and the table's meaning."""
PAGE_WIDTH = 88
"""In characters, upright."""
Place = tuple[int, int]


class Label(NamedTuple):
    row: int
    column: int
    text: str
    style: str


class Copy(NamedTuple):
    """A figure that has its home on another sheet."""

    row: int
    column: int
    cell: Cell
    shown_as: Column
    style: str = ""


@dataclass
class Plan:
    name: str
    title: str
    meaning: str
    columns: list[Column] = field(default_factory=list)
    """The numbered columns."""
    places: dict[str, dict[int, Place]] = field(default_factory=dict)
    """Where each figure of the table is, by column and by row of the table."""
    labels: list[Label] = field(default_factory=list)
    copies: list[Copy] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    totals: set[int] = field(default_factory=set)
    """Rows in bold."""
    starts: list[int] = field(default_factory=list)
    """Rows before which a printed page may end."""
    frozen: Place = (FIRST_ROW, 0)
    common: str = ""
    """The keys that all rows share."""
    end: int = FIRST_ROW
    """The first free row."""

    def label(self, column: int, text: str, style: str) -> None:
        self.labels.append(Label(self.end, column, text, style))

    def band(self, text: str, columns: int, style: str = "band") -> None:
        for column in range(columns):
            self.label(column, "" if column else text, style)
        self.end += 1

    def widen(self, column: int, texts: Iterable[str], least: float = 9) -> None:
        longest = max(map(len, texts), default=0)
        self.widths[column] = min(max(self.widths.get(column, 0), least, longest + 2), 60)

    def stretch(self) -> None:
        """Spread a narrow table toward the width of the page."""
        share = min(max(PAGE_WIDTH / sum(self.widths.values()), 1), 2)
        self.widths = {column: ceil(share * width) for column, width in self.widths.items()}


def headed_plan(name: str, meaning: str, widths: dict[str, float], right: range = range(0)) -> Plan:
    plan = Plan(name, name, meaning, widths=dict(enumerate(widths.values())), frozen=(FIRST_ROW + 1, 0))
    for place, title in enumerate(widths):
        plan.label(place, title, "head right" if place in right else "head indented")
    plan.end += 1
    return plan


def sheet_name(number: str, title: str) -> str:
    """Excel allows 31 characters, so a long title loses whole words."""
    name = re.sub(r"[^\w -]", "", f"{number} {title}")
    return name if len(name) <= 31 else name[:32].rpartition(" ")[0]


def caption(keys: Iterable[Column], levels: Iterable[object]) -> str:
    """Some keys in words. A level that does not speak for itself follows its key's name; `all` is silent."""
    words = []
    for key, level in zip(keys, levels, strict=True):
        name = level_name(key, level)
        if level != ALL:
            bare = key.name in ("deductible_basis", "ilf_table", "variable") or not name[:1].isalpha()
            words.append(f"{heading(key.name)}: {name}" if bare else name)
    return "  ·  ".join(words)
