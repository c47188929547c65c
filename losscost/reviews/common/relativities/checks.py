"""What must hold of any fit."""

import numpy as np

from losscost.reviews.common.relativities.cells import product_of
from losscost.reviews.sheet import Sheet


def unbalanced_fits(levels: Sheet, cells: Sheet) -> list[str]:
    """The Bailey fits whose mean cell is not 1. One with a given balanced relativity need not balance."""
    fit = cells.table.key_names[:2]
    given = levels.where(levels.is_given("balanced_relativity"))
    rows = cells.where(~np.isnan(cells.key("scaled_relativity")) & (cells.group(given, *fit).count() == 0))
    mean = rows.group(rows, *fit).mean(product_of(rows, levels, "balanced_relativity"), rows["weight"]).values
    off = np.abs(mean - 1) > 1e-9
    found = dict.fromkeys(zip(*(rows.key(key)[off] for key in fit), mean[off], strict=True))
    return [f"{region} {line}: the mean cell is {value:.6f}" for region, line, value in found]
