"""Which rows belong in one state's exhibits, and which in the overview of all states."""

import numpy as np
import pandas as pd

from losscost.reviews.calculation import Calculation
from losscost.reviews.common.keys import is_state
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Table


def is_regional(calculation: Calculation) -> bool:
    """Whether the states share the figures of one `region`, as they do increased limit factors."""
    return "region" in calculation.settings.by_key


def has_overview(calculation: Calculation) -> bool:
    return len(calculation.settings.states) > 1 and not is_regional(calculation)


def place_key(table: Table) -> str | None:
    """The key that says whose row it is."""
    return next((name for name in table.key_names if name in ("state", "region")), None)


def rows_in_scope(calculation: Calculation, table: Table | str, state: str | None) -> Rows:
    """A state's own rows and those of no particular state.

    The overview, whose `state` is None, has only the latter, and the whole summary table.
    """
    sheet = calculation[table]
    key = place_key(sheet.table)
    is_summary = sheet.table is calculation.kind.summary.table
    if key is None or is_regional(calculation) or (state is None and is_summary):
        return sheet
    codes, places = pd.factorize(sheet.data[key])
    kept = np.array([place == state or not is_state(place) for place in places], dtype=bool)
    return sheet.where(kept[codes])


def scope_name(calculation: Calculation, state: str | None) -> str:
    """The states that a workbook or report is for."""
    states = calculation.settings.states
    if state is None:
        return f"Overview of {len(states)} states"
    return ", ".join(states) if is_regional(calculation) else state
