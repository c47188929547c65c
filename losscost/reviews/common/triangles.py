"""The one layout of every review's triangles."""

import numpy as np
import pandas as pd

from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, DEDUCTIBLE_BASIS, REGION
from losscost.reviews.matching import codes_of, identities
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.tables import Column, Table


def triangles_table(meaning: str, *keys: Column, optional: bool = False) -> Table:
    """`keys` are the review's own: its segment and loss type, and any that it adds."""
    measure = Column("measure", "code", "What is added up, such as `incurred_indemnity` or `paid`.")
    return Table(
        "triangles",
        meaning,
        (REGION, *keys, DEDUCTIBLE_BASIS, measure, ACCIDENT_YEAR, AGE),
        (Column("value", "dollars", "Cumulative value at that age."),),
        folder="experience",
        optional=optional,
        fault=_hole,
    )


def _hole(frame: pd.DataFrame) -> str | None:
    """A triangle may be ragged or start late, but a year's ages must follow one another."""
    odd = frame[(frame["age"] % 12 != FIRST_AGE % 12) | (frame["age"] < 0)]
    if len(odd):
        return (
            f"line {odd.index[0]}, column age: {odd['age'].iloc[0]:.0f} is not one of 15, 27, 39, ... "
            "Accident years are valued three months after they end."
        )
    year = [name for name in frame.columns if name not in ("age", "value")]
    years, _ = identities([codes_of(frame[name].to_numpy()) for name in year], len(frame))
    order = np.lexsort([frame["age"].to_numpy(), years])
    ages = frame["age"].to_numpy()[order]
    holes = np.flatnonzero((np.diff(years[order]) == 0) & (np.diff(ages) > 12))
    if not len(holes):
        return None
    line, row = frame.index[order[holes[0] + 1]], frame.iloc[order[holes[0] + 1]]
    triangle = "/".join(row[name] for name in year if name != "accident_year")
    return (
        f"line {line}: the triangle {triangle} has a hole. Accident year {row['accident_year']:.0f} has no "
        f"value at age {ages[holes[0]] + 12:.0f}. Add the row; write a zero as 0."
    )
