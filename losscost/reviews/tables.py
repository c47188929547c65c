"""A table is declared once. Validation, assets, `given/`, exhibit formats and the docs all follow from it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

import pandas as pd

ALL = "all"

Unit = Literal[
    "code",  # text matched without regard to case, such as a segment or a class code
    "text",  # free text
    "date",
    "flag",  # true or false
    "integer",  # a year, an age or a limit
    "dollars",
    "count",
    "factor",  # a multiplier, which a check holds above 0
    "ratio",  # any other quotient
    "change",  # a fraction: 0.024 is +2.4%
    "weight",  # a share or a credibility
    "years",
    "number",
]
Folder = Literal["tables", "experience", "manual", "external", "given", "borrowed"]


@dataclass(frozen=True)
class Column:
    name: str
    unit: Unit
    meaning: str
    decimals: int = 0
    """Decimals shown. Steps do the rounding."""
    _: KW_ONLY
    optional: bool = False
    """An input may leave the column out, or its cells empty. A result's factor may be empty."""
    levels: tuple[str, ...] = ()
    """The only codes allowed besides `all`, in the order of the exhibits."""
    order: tuple[str, ...] = ()
    """Codes that come first in the exhibits, where others are allowed too."""
    width: int = 0
    """Digits of a code, to restore the leading zeros that a spreadsheet dropped."""
    total: bool = False
    """An integer key that may also be `all`, and so is held as text."""
    minimum: float | None = None
    """The least value that an input may have."""
    default: str | None = None
    """The key of every row, in a file that lacks this key column."""
    aliases: tuple[str, ...] = ()

    @property
    def is_number(self) -> bool:
        return self.unit not in ("code", "text", "date", "flag") and not self.total

    def or_all(self) -> "Column":
        return replace(self, total=True)

    def as_optional(self) -> "Column":
        return replace(self, optional=True)


@dataclass(frozen=True)
class Link:
    """Where a borrowed table comes from: the review of `kind` that `setting` names."""

    setting: str
    kind: str
    table: "Table"


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """Unique within a kind of review; the asset's key is `<kind>/<name>`."""
    meaning: str
    keys: tuple[Column, ...]
    columns: tuple[Column, ...]
    _: KW_ONLY
    folder: Folder = "tables"
    """`tables` for a result, else the folder of the review that supplies it."""
    file: str = ""
    """The file's stem, where it is not the name."""
    optional: bool = False
    """An input that may be absent."""
    fault: Callable[[pd.DataFrame], str | None] | None = None
    """What is wrong with an input as a whole, if anything. The frame's index is the line."""
    link: Link | None = None

    @property
    def stem(self) -> str:
        return self.file or self.name

    @property
    def path(self) -> str:
        return f"{self.folder}/{self.stem}.csv"

    @property
    def key_names(self) -> list[str]:
        return [key.name for key in self.keys]

    def column(self, name: str) -> Column:
        for column in (*self.keys, *self.columns):
            if column.name == name:
                return column
        raise KeyError(f"{self.name} has no column {name}")

    def borrowed(self, kind: str, setting: str) -> "Table":
        """This table of a review of another kind, as an optional input."""
        name, link = f"{kind}_{self.name}", Link(setting, kind, self)
        columns = tuple(replace(column, optional=True, minimum=None) for column in self.columns)
        return Table(name, self.meaning, self.keys, columns, folder="borrowed", optional=True, link=link)
