"""Columns of figures that remember how they were computed.

A step computes with `Formula` as it would with numpy arrays. The same expression then gives the numbers,
the workbook's live formulas and `explain`, so no formula is stated twice.
"""

from losscost.formulas.formula import (
    Formula,
    Operand,
    first_of,
    is_missing,
    only_if,
    r0,
    r2,
    r3,
    r4,
    stated,
    values_of,
    where,
)

__all__ = [
    "Formula",
    "Operand",
    "first_of",
    "is_missing",
    "only_if",
    "r0",
    "r2",
    "r3",
    "r4",
    "stated",
    "values_of",
    "where",
]
