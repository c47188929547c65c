"""Which selections move the answer most."""

from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from losscost.formulas import stated
from losscost.formulas.formula import Values
from losscost.methods.averages import total
from losscost.methods.rounding import round_half_up
from losscost.reviews.common.uncertainty.scenarios import Scenarios
from losscost.reviews.rows import Rows, cross
from losscost.reviews.tables import ALL, Table
from losscost.reviews.work import Work

_ADDED = 0.01
_SHARES = {"first_link": 0.02, "tail": 0.01, "full_credibility": 0.25}


class Selection(NamedTuple):
    name: str
    segment: str = ALL
    loss_type: str = ALL

    @property
    def step(self) -> float:
        return _SHARES.get(self.name, _ADDED)

    def amount(self, value: Any) -> Any:
        return self.step * value if self.name in _SHARES else self.step


class Moves:
    """Each selection one step down and one step up, as scenarios."""

    def __init__(self, work: Work[Any], scenarios: Scenarios) -> None:
        self._work, self._scenarios = work, scenarios
        self._selections: dict[Selection, None] = {}

    def cells(self, selection: Selection, rows: Rows, column: str) -> None:
        for sign in (-1, 1) if len(rows) else ():
            amounts = sign * selection.amount(rows.key(column))
            self._scenarios.shift(repeat((selection, sign)), rows, column, amounts)
            self._selections[selection] = None

    def settings(self, selection: Selection, keys: Iterable[str]) -> None:
        for key in keys:
            value = self._work.settings.by_key.get(key)
            for sign in (-1, 1) if value is not None else ():
                self._scenarios.shift_setting((selection, sign), key, sign * selection.amount(value))
                self._selections[selection] = None

    def tabulate(
        self, table: Table, effects: dict[Hashable, Values], shares: dict[str, Values], summary: Rows
    ) -> None:
        """`effects` are on each indication, and `shares` say how much of each reaches a state's headline."""
        keys = table.key_names[1:]
        layout = cross(pd.DataFrame(list(self._selections), columns=keys), state=list(shares))
        sheet = self._work.sheet(table, layout)
        selections = [Selection(*row) for row in zip(*map(sheet.key, keys), strict=True)]
        sheet["step"] = stated([selection.step for selection in selections], "a plausible step")
        headline = sheet.lookup(summary, "indicated_change", segment=ALL, coverage=ALL)
        for column, sign in (("effect_down", -1), ("effect_up", 1)):
            found = [
                total(shares[state] * effects.get((selection, sign), 0.0))
                for state, selection in zip(sheet.key("state"), selections, strict=True)
            ]
            how = "the step, carried through the formulas without rounding"
            sheet[column] = stated(round_half_up(np.array(found), 4), how, headline)
