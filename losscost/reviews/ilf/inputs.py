"""The keys and the input tables of an increased limits review."""

from dataclasses import replace

from losscost.reviews.common.keys import ACCIDENT_YEAR, CLASS_CODE, LIMIT, REGION
from losscost.reviews.common.triangles import triangles_table
from losscost.reviews.tables import ALL, Column, Table

UNKNOWN = "unknown"

ILF_TABLE = Column("ilf_table", "code", "A group of classes with like sizes of loss.")
OCCURRENCE_LIMIT = replace(LIMIT, meaning="The most that is paid for one occurrence.", minimum=1)
AGGREGATE_LIMIT = Column("aggregate_limit", "integer", "The most that is paid in a year.", minimum=1)
COMPONENT = Column("component", "integer", "Numbers the parts of a mixture.")
LAG = Column("lag", "integer", "Payment year - accident year + 1.", minimum=1)
LAYER = Column("layer", "integer", "Place in `severity.layers`, from 1.")
BY_TABLE = (REGION, ILF_TABLE)
BY_LIMIT = (*BY_TABLE, OCCURRENCE_LIMIT)
BY_CELL = (*BY_LIMIT, AGGREGATE_LIMIT)

OCCURRENCE_LAYERS = Table(
    "occurrence_layers",
    "Settled occurrences by layer of trended size. `ilf_table` may be `unknown`.",
    (
        *BY_TABLE,
        ACCIDENT_YEAR,
        LAG,
        Column("ground_up", "flag", "Whether the policy is primary, with no deductible."),
        Column("first_layer", "integer", "The first layer that the policy sees whole.", minimum=1),
        Column("last_layer", "integer", "The last such layer, or 0.", minimum=0),
        Column("loss_layer", "integer", "The layer that holds the size.", minimum=1),
        Column("censored", "flag", "Whether the policy paid its limit."),
    ),
    (
        Column("occurrences", "count", "Their number.", minimum=0),
        Column("loss_in_layer", "dollars", "Their sizes above that layer's lower bound.", 2, minimum=0),
    ),
    folder="experience",
    optional=True,
)
LIMIT_WEIGHTS = Table(
    "limit_weights",
    "The limits that primary policies have. The weights may be on any scale.",
    BY_LIMIT,
    (
        Column("loss_weight", "weight", "Indemnity, capped at the basic limit.", 8, minimum=0),
        Column("occurrence_weight", "weight", "Number of occurrences.", 8, optional=True, minimum=0),
    ),
    folder="experience",
)
_TRIANGLES = triangles_table(
    "Cumulative `paid`, `paid_basic`, `paid_alae` and `paid_occurrences` of settled occurrences.",
    ILF_TABLE,
    Column("segment", "code", "Any split; it is added up.", default=ALL),
    Column("loss_type", "code", "Any split; it is added up.", default=ALL),
    optional=True,
)
TRIANGLES = replace(
    _TRIANGLES,
    keys=tuple(
        replace(key, default=ALL) if key.name == "deductible_basis" else key for key in _TRIANGLES.keys
    ),
)
CURRENT_OCCURRENCE_FACTORS = Table(
    "current_occurrence_factors",
    "The per-occurrence factors now in force.",
    BY_LIMIT,
    (Column("current_factor", "factor", "The factor.", 2, minimum=0.01),),
    folder="manual",
    file="occurrence_factors",
)
CURRENT_AGGREGATE_FACTORS = Table(
    "current_aggregate_factors",
    "The occurrence/aggregate factors now in force. Its rows are the cells to price.",
    BY_CELL,
    (
        Column(
            "current_factor", "factor", "The factor; empty for a new cell.", 2, optional=True, minimum=0.01
        ),
    ),
    folder="manual",
    file="aggregate_factors",
)
CLASS_TABLES = Table(
    "class_tables",
    "Each class's table. Only records need it.",
    (CLASS_CODE,),
    (replace(ILF_TABLE, meaning="Its table, or `unknown` to share its occurrences among the tables."),),
    folder="manual",
    optional=True,
)
FREQUENCY_PARAMETERS = Table(
    "frequency_parameters",
    "A policy's yearly number of occurrences, as a mixture of negative binomials.",
    (REGION, COMPONENT),
    (
        Column("weight", "weight", "Share of policies.", 8, minimum=0),
        Column("r", "number", "Shape.", 8, minimum=1e-12),
        Column("beta", "number", "Rate: the mean is r / beta.", 8, minimum=1e-12),
    ),
    folder="given",
)
