"""The one layout of every review's triangles."""

import pandas as pd

from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, DEDUCTIBLE_BASIS, REGION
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
    ordered = frame.sort_values([*year, "age"])
    before = ordered.shift()
    after_hole = (ordered[year] == before[year]).all(axis=1) & (ordered["age"] > before["age"] + 12)
    if not after_hole.any():
        return None
    line = ordered.index[after_hole][0]
    row = ordered[after_hole].iloc[0]
    triangle = "/".join(row[name] for name in year if name != "accident_year")
    return (
        f"line {line}: the triangle {triangle} has a hole. Accident year {row['accident_year']:.0f} has no "
        f"value at age {before['age'][line] + 12:.0f}. Add the row; write a zero as 0."
    )
