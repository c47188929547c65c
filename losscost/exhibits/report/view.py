"""The part of a review that one report is about."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup, escape

from losscost.exhibits.formats import heading, level_name
from losscost.exhibits.numbering import Exhibit, exhibits_of
from losscost.exhibits.scope import rows_in_scope
from losscost.results.run_record import RunRecord
from losscost.reviews.calculation import Calculation
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column

JOINT = " · "


@dataclass
class View:
    calculation: Calculation
    record: RunRecord
    state: str | None
    """None for the overview."""
    _rows: dict[str, Rows] = field(default_factory=dict)

    def __getitem__(self, table: str) -> Rows:
        if table not in self._rows:
            self._rows[table] = rows_in_scope(self.calculation, table, self.state)
        return self._rows[table]

    @cached_property
    def exhibits(self) -> dict[str, Exhibit]:
        return exhibits_of(self.calculation)


def prose(text: str) -> Markup:
    """A declaration's sentence, with its `names` set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def varying(rows: Rows, names: Sequence[str]) -> list[str]:
    return [name for name in names if len(set(rows.key(name).tolist())) > 1]


def level_phrase(key: Column, level: object) -> str:
    """A level that stands alone, with no column heading above it: "Territory 104", not "104"."""
    name = level_name(key, level)
    return name if any(letter.isalpha() for letter in name[1:]) else f"{heading(key.name)} {name}"


def labels_of(rows: Rows, key: str) -> list[str]:
    """Each row's level of a key, in words. A `level` is named as the key that its `variable` says it is."""
    column = rows.sheet.table.column(key)
    names = (
        rows.key("variable").tolist()
        if key == "level" and "variable" in rows.sheet.data
        else [key] * len(rows)
    )
    pairs = list(zip(names, rows.key(key).tolist(), strict=True))
    words = {(name, level): level_name(replace(column, name=name), level) for name, level in set(pairs)}
    return [words[pair] for pair in pairs]


def title_of(rows: Rows, names: Sequence[str], levels: Sequence[Any]) -> str:
    """Some keys' levels in words. `all` goes without saying, unless there is nothing else to say."""
    pairs = [(rows.sheet.table.column(name), level) for name, level in zip(names, levels, strict=True)]
    said = [pair for pair in pairs if pair[1] != ALL]
    return JOINT.join(dict.fromkeys(level_phrase(*pair) for pair in said)) or ("All" if pairs else "")


def levels_of(rows: Rows, names: Sequence[str]) -> list[tuple[Any, ...]]:
    return list(zip(*(rows.key(name).tolist() for name in names), strict=True)) or [()] * len(rows)


def split(rows: Rows, *names: str) -> Iterator[tuple[str, Rows]]:
    """The rows of each combination of some keys, in order, with its title."""
    places: dict[tuple[Any, ...], list[int]] = {}
    for place, levels in enumerate(levels_of(rows, names)):
        places.setdefault(levels, []).append(place)
    for levels, members in places.items():
        yield title_of(rows, names, levels), Rows(rows.sheet, rows.positions[np.array(members)], {})
