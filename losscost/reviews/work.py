"""What a step sees: the settings, the tables that it declared, and blank sheets for its results."""

from collections.abc import Callable
from dataclasses import dataclass
from string import Formatter
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from losscost.errors import InputError
from losscost.formulas.formula import Formula
from losscost.formulas.terms import Constant, Setting, Term
from losscost.reviews.inputs import Inputs
from losscost.reviews.rows import Rows
from losscost.reviews.settings import ReviewSettings
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import Step
from losscost.reviews.tables import Table

S = TypeVar("S", bound=ReviewSettings)


@dataclass(frozen=True)
class Note:
    """Something that the reader of the results should know. A warning is also shown in the terminal."""

    text: str
    step: str = ""
    state: str = ""
    warning: bool = False


class Work(Generic[S]):
    def __init__(self, step: Step, settings: S, inputs: Inputs, read: Callable[[Table], Sheet]) -> None:
        self.settings = settings
        self.sheets: dict[str, Sheet] = {}
        self.notes: list[Note] = []
        self._step, self._inputs, self._read = step, inputs, read

    def __getitem__(self, table: Table) -> Sheet:
        """A table that the step reads. An optional input that is absent has no rows."""
        if table not in self._step.reads:
            raise KeyError(f"{self._step.name} does not declare that it reads {table.name}")
        return self._read(table)

    def supplied(self, table: Table) -> bool:
        """Whether an optional input is there at all. One built from records may be there with no rows."""
        return table.name in self._inputs.tables

    def sheet(self, table: Table, *rows: pd.DataFrame, given_rows: bool = False) -> Sheet:
        """Lay out a result with the distinct keys of `rows`, and with its given figures in place.

        With `given_rows`, a given row that the step has no data for is a row of the result too.
        """
        if table not in self._step.writes or table.name in self.sheets:
            raise KeyError(f"{self._step.name} does not declare that it writes {table.name}, or did already")
        given = self._inputs.given.get(table.name)
        parts = [*rows, self.given(table).frame()] if given_rows and given is not None else rows
        sheet = self.sheets[table.name] = Sheet.blank(table, parts)
        if given is not None:
            unused = set(sheet.take_given(given)) & set(self._given_for_states(given).index)
            if unused:
                lines = ", ".join(map(str, sorted(unused)[:10]))
                self.warn(
                    f"given/{table.stem}.csv: line {lines} matches no row of the table, and is not used."
                )
        return sheet

    def given(self, table: Table) -> Sheet:
        """The given rows of a table that the step writes, to decide on its layout."""
        frame = self._inputs.given.get(table.name)
        return Sheet.empty(table) if frame is None else Sheet(table, self._given_for_states(frame))

    def _given_for_states(self, given: pd.DataFrame) -> pd.DataFrame:
        return given[given["state"].isin(self.settings.states)] if "state" in given else given

    def setting(self, pattern: str, rows: Rows | None = None, default: float | None = None) -> Formula:
        """A number of `review.toml`, live in the workbook. Keys of `rows` fill a pattern's fields.

        One that is not set is `default`, or else missing: `first_of(setting, indicated)` is a selection.
        """
        fields = [name for _, name, _, _ in Formatter().parse(pattern) if name]
        keys = [pattern]
        if fields and rows is not None:
            levels = list(zip(*(rows.key(name).tolist() for name in fields), strict=True))
            filled = {level: pattern.format(**dict(zip(fields, level, strict=True))) for level in set(levels)}
            keys = [filled[level] for level in levels]
        found = [self.settings.by_key.get(key) for key in keys]
        values = np.array([default if value is None else value for value in found], dtype=np.float64)

        def term(row: int) -> Term:
            row = row if fields else 0
            if found[row] is None and default is not None:
                return Constant(default)
            return Setting(keys[row], values.item(row))

        return Formula(values if fields else values[0], term)

    def required_setting(self, pattern: str, rows: Rows) -> Formula:
        """A setting that each of these rows needs."""
        formula = self.setting(pattern, rows)
        for row in np.flatnonzero(np.isnan(formula.values))[:1].tolist():
            term = formula.term(row)
            key = term.key if isinstance(term, Setting) else pattern
            raise self.error(None, f"the setting {key} is missing. Add it.")
        return formula

    def note(self, text: str, state: str = "") -> None:
        self.notes.append(Note(text, self._step.name, state))

    def warn(self, text: str, state: str = "") -> None:
        self.notes.append(Note(text, self._step.name, state, warning=True))

    def error(self, place: Table | Rows | None, cause: str) -> InputError:
        """Bad input in `review.toml` (None), in a table, or in the first of some rows of one."""
        if isinstance(place, Rows):
            file = self._inputs.file(place.sheet.table)
            line = f", line {place.sheet.lines[place.positions[0]]}" if file.exists() else ""
            return InputError(f"{file}{line} ({place.names()[0]}): {cause}")
        return InputError(f"{self._inputs.file(place)}: {cause}")
