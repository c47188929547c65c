"""Where each segment is fitted, and where it is priced."""

import numpy as np
import pandas as pd

from losscost.formulas import Formula, Operand, r3
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.keys import PRODUCTS
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.rows import Rows


def at_fit(rows: Rows) -> Rows:
    """The same rows, under the region of their indication and relativities."""
    return rows.labelled(region=np.where(rows.has(segment=PRODUCTS), MULTISTATE, rows.key("region")))


def priced(settings: GlSettings) -> pd.DataFrame:
    """Each region and segment with caps of its own. `products` has one manual for all states."""
    pairs = [
        (region, segment)
        for segment in settings.reviewed
        for region in ([MULTISTATE] if segment == "products" else settings.states)
    ]
    return pd.DataFrame(pairs, columns=["region", "segment"], dtype=object)


def change(factor: Operand) -> Formula:
    """A factor to 3 decimals, less 1. The outer rounding only clears binary noise."""
    return r3(r3(factor) - 1)
