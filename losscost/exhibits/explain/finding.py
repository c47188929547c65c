"""From what was typed to one figure, or to the nearest choices."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from losscost.errors import InputError
from losscost.exhibits.numbering import exhibits_of
from losscost.formulas.terms import Cell
from losscost.reviews.calculation import Calculation
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import ALL

_MOST_CHOICES = 8


def find_figure(calculation: Calculation, table: str, words: Sequence[str]) -> tuple[Cell, bool]:
    """The figure, and whether its column was named."""
    sheet = _find_table(calculation, table)
    columns = [column.name for column in sheet.table.columns]
    words = [part for word in words for part in _split(sheet, word)]
    levels = _Levels(sheet)
    last, column = words[-1].lower() if words else "", None
    if last in columns and (len(words) > len(sheet.table.keys) or not levels.holds(last).any()):
        words, column = words[:-1], last
    elif len(words) > len(sheet.table.keys):
        if len(words) > len(sheet.table.keys) + 1:
            raise InputError(f"That is too many keys. {_usage(sheet)}")
        raise InputError(f"{sheet.table.name} has no column {words[-1]!r}. {_choices(last, columns)}")
    row = _find_row(sheet, levels, words)
    return Cell(sheet.table.name, row, column or _main_column(sheet, row)), column is not None


def _find_table(calculation: Calculation, typed: str) -> Sheet:
    """By its name, its path or its exhibit number."""
    exhibits, wanted = exhibits_of(calculation), typed.strip().lower().removesuffix(".csv")
    for name, exhibit in exhibits.items():
        if wanted in (name, exhibit.number.lower(), exhibit.table.path.removesuffix(".csv")):
            return calculation[name]
    if wanted in calculation.kind.tables:
        raise InputError(f"{wanted} has no rows in this review. {_choices('', exhibits)}")
    raise InputError(
        f"The {calculation.kind.name} review has no table {typed!r}. {_choices(wanted, exhibits)}"
    )


def _split(sheet: Sheet, word: str) -> list[str]:
    """Keys may be joined by slashes, as in messages, and may follow their names, as in `state=SD`."""
    name, equals, level = word.partition("=")
    if equals and name in sheet.table.key_names:
        return [level]
    is_level = any(word in sheet.data[key.name] for key in sheet.table.keys if not key.is_number)
    return [word] if is_level else word.split("/")


def _plain(level: object) -> str:
    text = str(level).strip().lower()
    digits = text.replace(",", "").replace("_", "")
    return digits.lstrip("0") or "0" if digits.isdecimal() else text


class _Levels:
    def __init__(self, sheet: Sheet) -> None:
        self._keys = [pd.factorize(sheet.data[key]) for key in sheet.table.key_names]
        self.known = [str(level) for _, levels in self._keys for level in levels]
        self.is_fixed = np.array([[len(levels) == 1] for _, levels in self._keys])

    def holds(self, word: str) -> np.ndarray:
        """Whether each key of each row is this word."""
        plain = _plain(word)
        return np.array(
            [np.array([_plain(v) == plain for v in levels])[codes] for codes, levels in self._keys]
        )


def _find_row(sheet: Sheet, levels: _Levels, words: Sequence[str]) -> int:
    """Keys in their order. Others may be left out, or come in another order, if only one row fits."""
    hits = [levels.holds(word) for word in words]
    if len(words) == len(sheet.table.keys):
        for row in np.flatnonzero(np.all([hit[place] for place, hit in enumerate(hits)], axis=0)).tolist():
            return int(row)
    # Each word uses up one key of a row.
    used, matched = np.zeros((len(sheet.table.keys), len(sheet)), dtype=bool), np.zeros(len(sheet), dtype=int)
    for hit in hits:
        free = hit & ~used
        used |= free & (free.cumsum(axis=0) == 1)
        matched += free.any(axis=0)
    fitting = matched == len(words)
    whole = fitting & (used | levels.is_fixed | levels.holds(ALL)).all(axis=0)
    for rows in (fitting, whole):
        if rows.sum() == 1:
            return int(rows.argmax())

    name = sheet.table.name
    if fitting.any():
        cause = f"{fitting.sum():,} rows of {name} fit; name one."
    elif unknown := [word for word, hit in zip(words, hits, strict=True) if not hit.any()]:
        known = [*levels.known, *(column.name for column in sheet.table.columns)]
        near = get_close_matches(unknown[0].lower(), known, n=1)
        cause = f"{name} has no key or column {unknown[0]!r}." + (f" Did you mean {near[0]}?" if near else "")
        matched += levels.holds(near[0]).any(axis=0) if near else 0
    else:
        cause = f"{name} has no row {' '.join(words)}."
    nearest = sheet.where(matched == matched.max())
    listed = [
        " ".join(map(str, keys))
        for keys in nearest.distinct(*sheet.table.key_names).to_numpy()[:_MOST_CHOICES]
    ]
    more = [f"... and {len(nearest) - len(listed):,} more"] if len(nearest) > len(listed) else []
    raise InputError("\n  ".join([f"{cause} {_usage(sheet)} The nearest rows:", *listed, *more]))


def _main_column(sheet: Sheet, row: int) -> str:
    """What the row arrives at: the figure that is filed, or else its last number."""
    numbers = [c.name for c in sheet.table.columns if c.is_number and not sheet[c.name].lacks(row)]
    filed = [name for name in numbers if name.startswith(("selected_", "proposed_")) and "trend" not in name]
    return filed[0] if filed else numbers[-1] if numbers else sheet.table.columns[-1].name


def _usage(sheet: Sheet) -> str:
    return f"The keys of {sheet.table.name} are {' '.join(sheet.table.key_names)}."


def _choices(word: str, known: Collection[str]) -> str:
    near = [*get_close_matches(word, known, n=3), *(name for name in known if word and word in name)]
    if near:
        return f"Did you mean {' or '.join(list(dict.fromkeys(near))[:4])}?"
    return f"Choose from: {', '.join(known)}."
