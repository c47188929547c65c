"""The tables that a general liability review starts from."""

from losscost.reviews.common.keys import (
    ACCIDENT_YEAR,
    AGE,
    CLASS_CODE,
    CLASS_GROUP,
    DEDUCTIBLE,
    DEDUCTIBLE_BASIS,
    PERIOD_END,
    REGION,
    STATE,
    TERRITORY,
    TYPE_OF_POLICY,
)
from losscost.reviews.common.triangles import triangles_table
from losscost.reviews.gl.keys import (
    COMPLETED_OPERATIONS,
    EXPOSURE_BASE,
    LOCAL_PRODUCTS,
    LOSS_TYPE,
    SEGMENT,
    SEGMENT_OR_PART,
)
from losscost.reviews.tables import Column, Table

AGGREGATE = Column("aggregate_loss_cost", "dollars", "Earned exposures extended at today's loss costs.")
INDEMNITY = Column("incurred_indemnity", "dollars", "Paid and reserved, at the basic limit.", optional=True)
ALAE = Column("incurred_alae", "dollars", "Defence expense, paid and reserved, uncapped.", optional=True)
AT_ALAE_LIMIT = Column("indemnity_at_alae_limit", "dollars", "Incurred, at `development.alae_base_limit`.")
OCCURRENCE_COUNT = Column("occurrences", "count", "Occurrences with an incurred loss.", minimum=0)
SERIES = Column("series", "code", "Name of the price index.")
MEASURE = Column("measure", "code", "What the triangle adds up, such as `incurred_indemnity` or `premium`.")

_LATEST = Column("latest_aggregate_loss_cost", "dollars", "The latest year's, developed and trended.")
_ALL_YEARS = Column("aggregate_loss_cost", "dollars", "That of all `relativities.years`.")
_RATIO = Column("experience_ratio", "ratio", "Those years' developed and trended losses over it.", 3)
_GROUP = CLASS_GROUP.as_optional()
_DIFFERENTIAL = Column(
    "differential", "ratio", "A premises class's multiple of its group's base.", 2, optional=True, minimum=0
)

TRIANGLES = triangles_table(
    "Premium, indemnity, ALAE, payments and counts by accident year and age.", SEGMENT_OR_PART, LOSS_TYPE
)
AGGREGATE_LOSS_COSTS = Table(
    "aggregate_loss_costs",
    "What today's monoline loss costs would have collected, before development, trend and package factors.",
    (REGION, SEGMENT, TYPE_OF_POLICY, EXPOSURE_BASE, ACCIDENT_YEAR),
    (AGGREGATE,),
    folder="experience",
)
LOSSES = Table(
    "losses",
    "Losses of the same policies, as reported at the evaluation. An empty cell is not available.",
    (REGION, SEGMENT_OR_PART, LOSS_TYPE, DEDUCTIBLE_BASIS, ACCIDENT_YEAR),
    (INDEMNITY, ALAE),
    folder="experience",
)
BASE_LOSSES = Table(
    "base_losses",
    "The indemnity of those losses at the higher limit on which ALAE is developed.",
    LOSSES.keys,
    (AT_ALAE_LIMIT,),
    folder="experience",
    optional=True,
)
OCCURRENCES = Table(
    "occurrences",
    "The number of occurrences behind the losses, undeveloped.",
    (REGION, SEGMENT, ACCIDENT_YEAR),
    (OCCURRENCE_COUNT,),
    folder="experience",
)
MULTISTATE_LOSS_COSTS = Table(
    "multistate_loss_costs",
    "Aggregate loss costs of all states over the longer period in which frequency is watched.",
    (SEGMENT, ACCIDENT_YEAR, EXPOSURE_BASE),
    (AGGREGATE,),
    folder="experience",
    optional=True,
)
CELLS = Table(
    "cells",
    "Experience by type of policy, class group and, for `olt`, territory, with package factors applied.",
    (REGION, SEGMENT, TYPE_OF_POLICY, CLASS_GROUP, TERRITORY),
    (_LATEST, _ALL_YEARS, _RATIO, OCCURRENCE_COUNT),
    folder="experience",
)
CLASSES = Table(
    "classes",
    "Experience by class. A state's rows are its class mix, and need only the latest year's figure.",
    (REGION, SEGMENT, CLASS_CODE, TERRITORY),
    (_LATEST, _ALL_YEARS.as_optional(), _RATIO.as_optional()),
    folder="experience",
    optional=True,
)
CLASS_YEARS = Table(
    "class_years",
    "Multistate experience of each products class by year, which shows how much it varies by chance.",
    (SEGMENT, CLASS_CODE, ACCIDENT_YEAR),
    (
        Column("aggregate_loss_cost", "dollars", "Developed and trended, with package factors applied."),
        Column("losses", "dollars", "Developed and trended, with all adjustment expense."),
    ),
    folder="experience",
    optional=True,
)

DEVELOPMENT_CONSTANTS = Table(
    "development_constants",
    "The volume at which a state's own link ratio gets half the weight. Without one, it gets none.",
    (SEGMENT_OR_PART, LOSS_TYPE, MEASURE, AGE),
    (Column("constant", "dollars", "K of L / (L + K).", minimum=0),),
    folder="manual",
    optional=True,
)
CLASS_PLAN = Table(
    "class_plan",
    "The countrywide class plan.",
    (SEGMENT, CLASS_CODE),
    (
        _GROUP,
        _DIFFERENTIAL,
        Column(
            "part",
            "code",
            "For `local_products`: `completed_operations`, or else local products.",
            optional=True,
            levels=(LOCAL_PRODUCTS, COMPLETED_OPERATIONS),
        ),
    ),
    folder="manual",
    file="classes",
)
CLASS_EXCEPTIONS = Table(
    "class_exceptions",
    "Where a state, or one of its territories, departs from the class plan.",
    (STATE, TERRITORY, SEGMENT, CLASS_CODE),
    (
        Column("action", "code", "`set` gives a group and differential there.", levels=("set", "remove")),
        _GROUP,
        _DIFFERENTIAL,
    ),
    folder="manual",
    optional=True,
)
CURRENT_LOSS_COSTS = Table(
    "current_loss_costs",
    "Today's basic limit monoline loss costs. `products` has `multistate` rows as well as each state's.",
    (REGION, SEGMENT, CLASS_CODE, TERRITORY),
    (Column("loss_cost", "number", "Dollars per unit of exposure.", 3, minimum=0),),
    folder="manual",
    file="loss_costs",
)
IMPLICIT_PACKAGE_FACTORS = Table(
    "implicit_package_factors",
    "Today's package price over the monoline price, for one segment alone. No row means 1.",
    (REGION, SEGMENT, TYPE_OF_POLICY),
    (Column("factor", "factor", "The factor in force.", 3, minimum=0.001),),
    folder="manual",
    optional=True,
)
EXPOSURE_BASES = Table(
    "exposure_bases",
    "How each class's exposure is measured. Only records need it; a class without a row has `none` and 1.",
    (SEGMENT, CLASS_CODE),
    (EXPOSURE_BASE, Column("unit", "number", "Exposure per loss cost, such as 1000.", minimum=0.000001)),
    folder="manual",
    optional=True,
)
DEDUCTIBLE_DISCOUNTS = Table(
    "deductible_discounts",
    "A policy takes the highest deductible listed at or below its own. Only records need it.",
    (SEGMENT, DEDUCTIBLE),
    (Column("factor", "factor", "Multiplies the loss cost.", 3, minimum=0),),
    folder="manual",
    optional=True,
)

PRICE_INDICES = Table(
    "price_indices",
    "History and forecast of the prices that sales and payroll grow with.",
    (SERIES, PERIOD_END),
    (
        Column("value", "number", "Average of the four quarters.", 3, minimum=0.000001),
        Column("forecast", "flag", "Whether it is a forecast.", optional=True),
    ),
    folder="external",
    optional=True,
)
INDEX_WEIGHTS = Table(
    "index_weights",
    "The series that are blends of others.",
    (SERIES, Column("component", "code", "A series of the price indices.")),
    (Column("weight", "weight", "Its share of spending in the latest year.", 3, minimum=0),),
    folder="external",
    optional=True,
)
