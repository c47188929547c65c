"""Which rows of an experience table make up each indication."""

import numpy as np
import pandas as pd

from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, PREMISES, PRODUCTS, by_segment
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.rows import Rows

_ADDS_UP = 0.001


def indications(settings: GlSettings) -> pd.DataFrame:
    pairs = [(region, segment) for segment in settings.reviewed for region in settings.regions(segment)]
    return pd.DataFrame(pairs, columns=["region", "segment"], dtype=object)


def by_indication(rows: Rows) -> Rows:
    """The same rows, under the region and segment of the indication that they belong to."""
    rows = by_segment(rows)
    return rows.labelled(region=np.where(rows.has(segment=PRODUCTS), MULTISTATE, rows.key("region")))


def counted(settings: GlSettings, table: Rows, column: str) -> Rows:
    """The rows of the experience years that the indications add up, each amount once.

    A multistate segment has its `multistate` rows, or else those of its states. Local products are built up
    state by state wherever the states are all there, which is when they add up to the multistate rows.
    """
    rows = table.where(accident_year=settings.years, segment=settings.developed)
    segments, amounts = by_segment(rows).key("segment"), np.nan_to_num(rows.key(column))
    is_multistate = rows.has(region=MULTISTATE)
    kept = rows.has(segment=PREMISES, region=settings.states)
    for segment in PRODUCTS:
        whole = rows.has(segment=segment) & is_multistate
        states = (segments == segment) & ~is_multistate
        total = amounts[whole].sum()
        complete = total != 0 and abs(amounts[states].sum() - total) <= _ADDS_UP * abs(total)
        kept |= states if not whole.any() or (segment == LOCAL_PRODUCTS and complete) else whole
    return rows.where(kept)
