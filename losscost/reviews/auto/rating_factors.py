"""The manual's rating factors, which extend records at today's loss costs. An absent table means 1."""

from losscost.reviews.auto.keys import COVERAGE, SEGMENT
from losscost.reviews.common.keys import CLASS_CODE, DEDUCTIBLE, LIMIT
from losscost.reviews.tables import Column, Table

_FACTOR = (Column("factor", "factor", "For this level, and up to the next one listed.", 3, minimum=0.001),)

CLASSES = Table(
    "classes",
    "Each class code's segment and rating factors. Records need it.",
    (CLASS_CODE,),
    (
        Column("segment", "code", "`ttt`, `ppt`, or another vehicle class, which adds no experience."),
        Column("liability_factor", "factor", "1 if empty.", 3, optional=True, minimum=0.001),
        Column("physical_damage_factor", "factor", "1 if empty.", 3, optional=True, minimum=0.001),
    ),
    folder="manual",
    optional=True,
)
AGE_FACTORS = Table(
    "age_factors",
    "Physical damage factors by vehicle age.",
    (SEGMENT, COVERAGE, Column("vehicle_age", "integer", "1 is the current model year.")),
    _FACTOR,
    folder="manual",
    optional=True,
)
PRICE_FACTORS = Table(
    "price_factors",
    "Physical damage factors by the vehicle's price.",
    (SEGMENT, COVERAGE, Column("original_cost_new", "integer", "The lowest price of the band, in dollars.")),
    _FACTOR,
    folder="manual",
    optional=True,
)
DEDUCTIBLE_FACTORS = Table(
    "deductible_factors",
    "Factors by deductible.",
    (SEGMENT, COVERAGE, DEDUCTIBLE),
    _FACTOR,
    folder="manual",
    optional=True,
)
LIMIT_FACTORS = Table(
    "limit_factors",
    "Liability factors from the basic limit to the limit bought. A policy without a limit takes the highest.",
    (SEGMENT, LIMIT),
    _FACTOR,
    folder="manual",
    optional=True,
)

FACTOR_TABLES = (AGE_FACTORS, PRICE_FACTORS, DEDUCTIBLE_FACTORS, LIMIT_FACTORS)
