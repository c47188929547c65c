"""Which triangles a review develops, how far each reaches, and the years behind each link."""

import numpy as np
import pandas as pd

from losscost.formulas.formula import Values
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.inputs import TRIANGLES
from losscost.reviews.gl.keys import COMPLETED_OPERATIONS, LOCAL_PRODUCTS, PREMIUM
from losscost.reviews.gl.settings import GlSettings, GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.settings import FIRST_AGE

SERIES = ("region", "segment", "loss_type", "deductible_basis", "measure")
AVERAGED_YEARS = 5
LONG_HISTORY = 10
"""With this many years, development is mostly over by the ages at which an average lacks a year."""


def in_review(settings: GlSettings, rows: Rows) -> Values:
    """A mask of the reviewed states and multistate, and of every state of what is built up state by state."""
    built_up = rows.has(segment=(LOCAL_PRODUCTS, COMPLETED_OPERATIONS))
    return rows.has(segment=settings.developed) & (built_up | rows.has(region=[*settings.states, MULTISTATE]))


def valued_cells(work: GlWork, diagonals: int | None = None) -> Rows:
    """The cells of the review's triangles that the evaluation date has reached, or the latest diagonals."""
    cells: Rows = work[TRIANGLES]
    ages = cells.key("age")
    years_ago = (work.settings.age(cells.key("accident_year")) - ages) // 12
    cells = cells.where((ages >= FIRST_AGE) & (years_ago >= 0) & (years_ago < (diagonals or np.inf)))
    return cells.where(in_review(work.settings, cells))


def triangle_reach(work: GlWork) -> pd.DataFrame:
    """Each triangle's `last_age`, and `first_year`, before which its averages take no year (0 for none).

    Empty years at the start of all of a segment's triangles are years before its history. They add no ages:
    Bondy ratios alone would carry the last real link through every one of them.
    """
    settings, cells = work.settings, valued_cells(work)
    frame = pd.DataFrame({name: cells.key(name) for name in (*SERIES, "accident_year", "age", "value")})
    frame["filled_year"] = frame["accident_year"].where(frame["value"] != 0, settings.evaluation_year)
    reach = frame.groupby(list(SERIES), as_index=False).agg(
        last_age=("age", "max"), laid_out=("accident_year", "min"), filled=("filled_year", "min")
    )
    segment = reach.groupby([reach["segment"], reach["measure"] == PREMIUM])
    laid_out, began = segment["laid_out"].transform("min"), segment["filled"].transform("min")
    short = (began > laid_out) & (settings.evaluation_year - began + 1 < LONG_HISTORY)
    if settings.development.short_history is not None:
        short[:] = settings.development.short_history
    reach["last_age"] = np.minimum(reach["last_age"], settings.age(began))
    reach["first_year"] = began.where(short, 0)
    return reach[[*SERIES, "last_age", "first_year"]]


def latest_linked_year(settings: GlSettings, ages: Values) -> Values:
    """The latest accident year that has been valued twelve months after each age."""
    return np.asarray(settings.evaluation_year - 1 - (ages - FIRST_AGE) // 12)


def each_age(
    series: pd.DataFrame, first: "int | pd.Series[int]", last: "int | pd.Series[int]"
) -> pd.DataFrame:
    """Each row once for every age from `first` to `last`."""
    spans = series.assign(age=first, count=(last - first) // 12 + 1).reset_index(drop=True)
    rows = spans.loc[spans.index.repeat(spans["count"].clip(lower=0).to_numpy(np.int64))]
    rows = rows.assign(age=rows["age"] + 12 * rows.groupby(level=0).cumcount())
    return rows.drop(columns="count").reset_index(drop=True)


def each_year(settings: GlSettings, links: pd.DataFrame, years: int = AVERAGED_YEARS) -> pd.DataFrame:
    """Each link once for each of the latest years that have reached its end, with losses or not."""
    rows = links.merge(pd.DataFrame({"back": range(years)}), how="cross")
    latest = latest_linked_year(settings, rows["age"].to_numpy(np.int64))
    rows["accident_year"] = latest - rows["back"].to_numpy(np.int64)
    return rows[rows["accident_year"] >= rows["first_year"]]
