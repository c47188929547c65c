"""The actuary's entries in `[classes]`, as live figures for the rows that they name."""

from collections.abc import Sequence

import numpy as np

from losscost.formulas import Formula, only_if, where
from losscost.formulas.formula import as_formula
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows


def entry_change(work: GlWork, rows: Rows, section: str, places: Sequence[tuple[str, str]]) -> Formula:
    """The `change` of the entry that names each row's region and segment."""
    own = list(zip(rows.key("region"), rows.key("segment"), strict=True))
    for number, (region, segment) in enumerate(places):
        if (region, segment) not in own and region in (*work.settings.states, MULTISTATE):
            work.warn(f"classes.{section}.{number} is not used: {region} has no {segment} change of its own.")
    numbers = np.array([places.index(place) if place in places else -1 for place in own], dtype=int)
    return only_if(
        numbers >= 0, work.setting(f"classes.{section}.{{entry}}.change", rows.labelled(entry=numbers))
    )


def product_of_entries(
    work: GlWork,
    rows: Rows,
    section: str,
    key: str,
    entries: Sequence[tuple[str, str, list[str]]],
    segments: Sequence[str] | None = None,
) -> Formula:
    """The product of the `factor` of the entries whose state, segment and codes name each row, or 1.

    Entries for other `segments` than these belong to another table.
    """
    product = as_formula(np.full(len(rows), np.nan))
    for number, (state, segment, codes) in enumerate(entries):
        if state in work.settings.states and (segments is None or segment in segments):
            named = (rows.key("region") == state) & (rows.key("segment") == segment)
            named[named] = rows.where(named).has(**{key: codes})
            if unknown := sorted(set(codes) - set(rows.key(key)[named])):
                work.warn(
                    f"classes.{section}.{number}: {state} {segment} does not price {', '.join(unknown)}.",
                    state,
                )
            factor = work.setting(f"classes.{section}.{number}.factor")
            product = where(named, where(np.isnan(product.values), factor, product * factor), product)
    return where(np.isnan(product.values), 1.0, product)
