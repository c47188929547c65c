"""Exponential trend fits, laid out so that the workbook can redo them."""

import numpy as np

from losscost.formulas import Formula, Operand, stated
from losscost.methods import trend
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column

POINT_COLUMNS = (
    Column("time", "years", "Years since the first point of the fit.", 2),
    Column("log_value", "number", "Natural logarithm of the value.", 4),
)
LINE_COLUMNS = (
    Column("slope", "number", "Slope of the least-squares line through the logarithms.", 5),
    Column("intercept", "number", "That line at the first point.", 4),
)


def fit_exponentials(points: Rows, fits: Rows, value: str, years: np.ndarray) -> tuple[Formula, Operand]:
    """Fill the columns above from `points[value]` and each point's date in `years`.

    The keys of `fits` name a series. Returns each fit's R squared and each point's fitted value.
    """
    series = fits.sheet.table.key_names
    first = points.group(points, *series).smallest(years).values
    points["time"] = stated(np.round(years - first, 10), "whole months since the first point / 12")
    points["log_value"] = np.log(points[value])
    line = fits.group(points, *series)
    for part in ("slope", "intercept"):
        fits[part] = line.line(part, points["log_value"], points["time"])
    fitted = trend.fitted_value(
        points.lookup(fits, "intercept"), points.lookup(fits, "slope"), points["time"]
    )
    return line.line("r_squared", points["log_value"], points["time"]), fitted
