"""The tables of the package relativities."""

from losscost.reviews.common.keys import REGION, TYPE_OF_POLICY
from losscost.reviews.common.relativities.tables import LATEST, relativity_tables
from losscost.reviews.package.cells import WEIGHTED_COLUMNS
from losscost.reviews.package.keys import COVERAGE
from losscost.reviews.tables import Column, Table

_RATIO = Column("experience_ratio", "ratio", "Group II: losses over aggregate loss costs.", 3)
_NORMALIZED = Column("normalized_relativity", "ratio", "Group II: over the mean balanced relativity.", 4)

FIT_TABLES = relativity_tables(
    COVERAGE,
    WEIGHTED_COLUMNS,
    (
        _RATIO,
        _NORMALIZED,
        Column("indicated_change", "change", "A package type's relativity over monoline's, less 1.", 3),
        Column("capped", "flag", "Whether the type is held at a limit on its implicit factor."),
    ),
)
RELATIVITY_CELLS, RELATIVITIES = FIT_TABLES.cells, FIT_TABLES.levels
GROUP_2_AVERAGES = Table(
    "group_2_averages",
    "Group II's means: `3X` over the package types, and `all` over monoline and `3X`.",
    (REGION, TYPE_OF_POLICY),
    (
        LATEST,
        _RATIO,
        Column("formula_relativity", "ratio", "The mean formula relativity.", 3),
        Column("weighted_relativity", "ratio", "The mean weighted relativity.", 3),
        Column("balanced_relativity", "ratio", "The mean balanced relativity.", 4),
        _NORMALIZED,
    ),
)
