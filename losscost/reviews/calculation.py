"""Running a review's steps. Dagster asks for one table at a time; a what-if or a notebook asks for all."""

from functools import cached_property

import numpy as np
import pandas as pd

from losscost.reviews.inputs import Inputs
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import Check, Kind, Step
from losscost.reviews.tables import Table
from losscost.reviews.work import Note, Work


class Calculation:
    """A review's tables, each computed when first asked for."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.kind, self.settings = inputs, inputs.kind, inputs.settings
        self._sheets: dict[str, Sheet] = {}
        self._notes: dict[str, list[Note]] = {}

    def __getitem__(self, table: Table | str) -> Sheet:
        table = self.kind.tables[table] if isinstance(table, str) else table
        if table.name not in self._sheets:
            if table.name in self.inputs.tables:
                self._sheets[table.name] = Sheet(table, self.inputs.tables[table.name])
            elif table.name in self.kind.step_of:
                self._run(self.kind.step_of[table.name])
            elif table.optional:
                self._sheets[table.name] = Sheet.empty(table)
            else:
                raise self.inputs.missing(table)
        return self._sheets[table.name]

    def _run(self, step: Step) -> None:
        work = Work(step, self.settings, self.inputs, self.__getitem__)
        step.function(work)
        for table in step.writes:
            # A step with no data for a table still yields its given rows.
            sheet = (
                work.sheets[table.name] if table.name in work.sheets else work.sheet(table, given_rows=True)
            )
            if table.name not in self.inputs.tables:
                self._sheets[table.name] = sheet
                work.notes.extend(_masking(step, sheet))
        self._notes[step.name] = work.notes

    def finish(self) -> "Calculation":
        """Run every step that has not run, but for those whose tables are supplied."""
        for name in self.kind.step_of:
            self[name]
        return self

    @property
    def notes(self) -> list[Note]:
        self.finish()
        from_steps = (note for step in self.kind.steps for note in self._notes.get(step.name, ()))
        return list(dict.fromkeys([*(Note(text, warning=True) for text in self.inputs.notes), *from_steps]))

    @cached_property
    def failures(self) -> dict[str, list[str]]:
        """The offenders of each check that fails, by `<table>.<check>`."""
        found = {f"{check.table.name}.{check.name}": check.function(self) for check in checks_of(self.kind)}
        return {name: offenders for name, offenders in found.items() if offenders}

    def headlines(self) -> pd.DataFrame:
        """The overall indicated and selected change of each state or region."""
        summary = self.kind.summary
        rows = self[summary.table].where(True, **summary.headline)
        columns = {"region": summary.table.keys[0].name, "indicated_change": summary.indicated}
        columns["selected_change"] = summary.selected
        return pd.DataFrame({name: rows.key(column) for name, column in columns.items()})


def _masking(step: Step, sheet: Sheet) -> list[Note]:
    """A given figure with a reason is a selection. One without, over a computed figure, may be a leftover."""
    masked = sum(not figure.reason and figure.computed is not None for figure in sheet.given.values())
    if not masked:
        return []
    figures = "figure stands" if masked == 1 else "figures stand"
    text = f"given/{sheet.table.stem}.csv: {masked} given {figures} in place of what the data gives."
    return [Note(text, step.name, warning=True)]


def checks_of(kind: Kind) -> list[Check]:
    """A kind's own checks, and one for each result that has factors."""
    with_factors = [table for table in kind.results if any(c.unit == "factor" for c in table.columns)]
    return [*map(_factor_check, with_factors), *kind.checks]


def _factor_check(table: Table) -> Check:
    def offenders(calculation: Calculation) -> list[str]:
        sheet, found = calculation[table], []
        for column in (column for column in table.columns if column.unit == "factor"):
            values = sheet.key(column.name)
            sound = (np.isfinite(values) & (values > 0)) | (np.isnan(values) & column.optional)
            rows = sheet.where(~sound)
            pairs = zip(rows.names(), rows.key(column.name), strict=True)
            found += [f"{name}: {column.name} is {value:g}" for name, value in pairs]
        return found

    return Check("factors_are_finite_and_positive", "Every factor is a number above 0.", table, offenders)
