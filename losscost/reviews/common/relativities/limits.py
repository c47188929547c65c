"""Holding a type of policy at a limit on its package factor, and fitting again."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from losscost.formulas import Formula, where
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.work import Work

_NOISE = 1e-12


def packages(levels: Rows) -> Rows:
    return levels.where(variable="type_of_policy").without(level=MONOLINE)


def monoline(rows: Rows, levels: Rows, column: str) -> Formula:
    """A column of the monoline row of each row's fit."""
    return rows.lookup(levels, column, variable="type_of_policy", level=MONOLINE)


def analyse_within_limits(
    work: Work[Any],
    sheets: Sequence[Sheet],
    analyse: Callable[..., None],
    ratio: Callable[[Rows], Formula],
    bounds: tuple[Formula, Formula],
) -> None:
    """Call `analyse(*sheets)` with `limit_ratio` set for each type of policy that has to be held.

    The first sheet is `relativities`. `ratio` reads the package types' indicated ratio to their current
    factor, and `bounds` are the least and the most that it may be, for each row of `packages`. The types to
    hold are found on scratch copies, so the results keep the formulas of the last round alone.
    """
    lowest, highest = bounds
    sides = np.zeros(len(packages(sheets[0])))

    def run(levels: Sheet, *others: Sheet) -> None:
        packages(levels)["limit_ratio"] = where(sides < 0, lowest, where(sides > 0, highest, np.nan))
        analyse(levels, *others)

    while True:
        scratch = [Sheet(sheet.table, sheet.frame()) for sheet in sheets]
        for sheet in scratch:
            sheet.take_given(work.given(sheet.table).frame())
        run(*scratch)
        found = ratio(packages(scratch[0])).values
        outside = 1.0 * (found > highest.values + _NOISE) - (found < lowest.values - _NOISE)
        if not outside[sides == 0].any():
            break
        sides = np.where(sides == 0, outside, sides)
    run(*sheets)

    # A free type may move within its bounds. Any move beside a held one might release it.
    types = packages(sheets[0])
    last = ratio(types)
    beside_held = types.group(types.where(sides != 0), *sheets[0].table.key_names[:2]).count() > 0
    beyond = where((last > highest + _NOISE) | (last < lowest - _NOISE), 1.0, 0.0)
    sheets[0].settled_on.append((types, where(beside_held, last, beyond)))
