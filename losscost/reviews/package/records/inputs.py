"""The sums that SQL makes from property records, and the manual tables that it needs."""

from dataclasses import replace

from losscost.reviews.common.keys import (
    ACCIDENT_YEAR,
    CLASS_CODE,
    CLASS_GROUP,
    STATE,
    TERRITORY,
    TYPE_OF_POLICY,
)
from losscost.reviews.common.triangles import triangles_table
from losscost.reviews.package.keys import COVERAGE
from losscost.reviews.tables import Column, Table

MEASURES = ("incurred_with_alae", "incurred_occurrences")
_CELL_YEAR = (STATE, COVERAGE, TYPE_OF_POLICY, CLASS_GROUP, TERRITORY, ACCIDENT_YEAR)

TRIANGLES = triangles_table(
    "Each property coverage's incurred losses and occurrences by accident year and age, over all states.",
    replace(COVERAGE, name="segment", meaning="The coverage."),
    replace(COVERAGE, name="loss_type", meaning="The coverage again: property has no loss types."),
    optional=True,
)
PROPERTY_EXPERIENCE = Table(
    "property_experience",
    "Property experience as reported. Years before a coverage's cells are kept by state, keyed `all`.",
    _CELL_YEAR,
    (
        Column("aggregate_loss_cost", "dollars", "At today's loss costs and implicit factors, untrended."),
        Column("losses", "dollars", "Incurred indemnity and ALAE; for inland marine, indemnity alone."),
        Column("deductibles", "dollars", "The policy deductibles of those occurrences."),
        Column("occurrences", "count", "Occurrences with incurred indemnity.", minimum=0),
    ),
    folder="experience",
    optional=True,
)
OCCURRENCE_SIZES = Table(
    "occurrence_sizes",
    "The occurrences that trend could take over Group I's threshold, or leave under Group II's deductible.",
    (*_CELL_YEAR, Column("number", "integer", "Counts the occurrences of the cell and year.")),
    (Column("size", "dollars", "Group I: indemnity and ALAE. Group II: indemnity and the deductible."),),
    folder="experience",
    optional=True,
)
INSURED_VALUES = Table(
    "insured_values",
    "Amounts of insurance over all states, from the records that state one.",
    (COVERAGE, ACCIDENT_YEAR),
    (
        Column("insured_value", "dollars", "Amounts of insurance times the years earned."),
        Column("risk_years", "count", "The years earned.", 1),
    ),
    folder="experience",
    optional=True,
)

PROPERTY_LOSS_COSTS = Table(
    "property_loss_costs",
    "Today's monoline loss costs, but for inland marine. The territory may be `all`. Only records need it.",
    (STATE, COVERAGE, CLASS_CODE, replace(TERRITORY, default="all")),
    (Column("loss_cost", "number", "Dollars per unit of exposure.", 3, minimum=0),),
    folder="manual",
    optional=True,
)
PROPERTY_CLASSES = Table(
    "property_classes",
    "Each class's special causes category or inland marine class group. Only records need it.",
    (COVERAGE, CLASS_CODE),
    (CLASS_GROUP,),
    folder="manual",
    optional=True,
)
LOSS_COST_CHANGES = Table(
    "loss_cost_changes",
    "Past changes, which bring inland marine premium to today's level. Only records need it.",
    (
        STATE,
        COVERAGE,
        Column("effective_date", "date", "It applies to policies that began on or after this day."),
    ),
    (Column("change", "change", "The change in loss costs.", 3, minimum=-0.99),),
    folder="manual",
    optional=True,
)
