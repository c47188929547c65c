"""The sums and factors behind each pooled cell or class, which are looked for only when an exhibit asks."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from losscost.formulas import Formula
from losscost.formulas.terms import Cell, Term, TermList
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.cell_factors import relativity_years
from losscost.reviews.gl.keys import by_segment
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import ALL, Table


def pooled_from(work: GlWork, pooled: Sheet, sums: Table, factors: Table) -> Formula:
    """To name as the inputs of a `stated` figure of `pooled`."""
    shared = [key for key in pooled.table.key_names if key in sums.key_names]
    pools = {key: level for key, level in (("region", MULTISTATE), ("territory", ALL)) if key in shared}
    by = [key for key in shared if key not in pools]

    @cache
    def candidates() -> tuple[np.ndarray, dict[Any, Any]]:
        rows = by_segment(relativity_years(work, sums))
        return rows.positions, pd.DataFrame({key: rows.key(key) for key in by}).groupby(by).indices

    def term(row: int) -> Term:
        positions, groups = candidates()
        members = positions[groups.get(tuple(pooled.data[key][row] for key in by), [])]
        for key, pool in pools.items():
            if (level := pooled.data[key][row]) != pool:
                members = members[work[sums].data[key][members] == level]
        used = np.unique(Rows(work[sums], members, {}).find(work[factors]))
        return TermList((*_cells(work[sums], members), *_cells(work[factors], used[used >= 0])))

    remembered: Callable[[int], Term] = cache(term)
    return Formula(0.0, remembered)


def _cells(sheet: Sheet, positions: np.ndarray) -> list[Cell]:
    return [
        Cell(sheet.table.name, row, column.name)
        for column in sheet.table.columns
        for row in positions[~np.isnan(sheet.data[column.name][positions])].tolist()
    ]
