"""Which cells and levels each fit has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from losscost.formulas import Operand, is_missing
from losscost.formulas.formula import Values
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.relativities.cells import CellSummary
from losscost.reviews.common.relativities.tables import CELL, RelativityTables
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.work import Work

_ALL_STATES = 0.999
"""The states' cells are all there when they hold this share of the multistate volume; the rest is
rounding."""


@dataclass(frozen=True)
class Analysis:
    """How one line is fitted."""

    variables: tuple[str, ...]
    credibility: Callable[[Rows], Operand]
    """Of levels, from their `volume`."""
    least_squares: bool = False
    """In place of Bailey. Aggregate loss costs then earn the credibility, and each variable balances
    alone."""
    ratio: str = "experience_ratio"
    tolerance: float = 1e-4
    rounds_formula: bool = False
    """Round the formula relativity to 3 decimals before weighting it."""
    dispensable: tuple[str, ...] = ("territory", "state")
    """Variables that are left out when they have a single level."""
    refits: bool = True
    """Whether a type of policy that is held at a limit joins monoline."""


def level_of(cells: Rows, variable: str) -> Values:
    return cells.key("cell_region" if variable == "state" else variable)


def has_every_state(source: Rows, line: str, name: str) -> bool:
    """Whether a line's cells by state make up its multistate experience."""
    cells = source.where(True, **{line: name})
    states, whole = cells.without(region=MULTISTATE), cells.where(region=MULTISTATE)
    volumes = [rows.key("aggregate_loss_cost").sum() for rows in (states, whole)]
    return len(states) > 0 and (not len(whole) or volumes[0] >= _ALL_STATES * volumes[1])


def lay_out(
    work: Work[Any],
    tables: RelativityTables,
    summary: CellSummary,
    analyses: Mapping[str, Analysis],
    *other_levels: pd.DataFrame,
) -> tuple[Sheet, Sheet, Sheet]:
    """The sheets of levels, of fitted cells and of fits. A fit that has `other_levels` is not made here."""
    line, cells, levels = summary.line, [], list(other_levels)
    taken = {fit for frame in other_levels for fit in zip(frame["region"], frame[line], strict=True)}
    for name, analysis in analyses.items():
        own = summary.each.where(True, **{line: name})
        rows = own.where(own.key("region") == own.key("fit_region"))
        wide = MULTISTATE in set(own.key("fit_region")) and (MULTISTATE, name) not in taken
        by_state = wide and "state" in analysis.variables
        if by_state and has_every_state(summary.source, line, name):
            rows = summary.source.where(True, **{line: name}).without(region=MULTISTATE)
            rows = rows.labelled(fit_region=MULTISTATE)
        rows = rows.labelled(cell_region=rows.key("region"), region=rows.key("fit_region"))
        rows = rows.where(
            np.array([(region, name) not in taken for region in rows.key("region")], dtype=bool)
        )
        cells.append(rows.distinct("region", line, "cell_region", *CELL))
        for variable in analysis.variables:
            named = rows.labelled(variable=variable, level=level_of(rows, variable)).without(level=MULTISTATE)
            levels.append(named.distinct(*tables.levels.key_names))
        if by_state:
            states = own.labelled(level=own.key("region"), region=MULTISTATE, variable="state")
            levels.append(states.without(level=MULTISTATE).distinct(*tables.levels.key_names))

    given = work.given(tables.levels).where(
        region=[*work.settings.states, MULTISTATE], **{line: list(analyses)}
    )
    given = given.where(~is_missing(given["balanced_relativity"]))
    sheet = work.sheet(tables.levels, *levels, given.distinct(*tables.levels.key_names))
    return sheet, work.sheet(tables.fitted, *cells), work.sheet(tables.fits, *cells)
