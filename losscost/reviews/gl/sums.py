"""What records add up to by accident year, before the review's own factors turn it into cells and classes."""

from dataclasses import replace

from losscost.reviews.common.keys import (
    ACCIDENT_YEAR,
    CLASS_CODE,
    CLASS_GROUP,
    DEDUCTIBLE_BASIS,
    REGION,
    TERRITORY,
    TYPE_OF_POLICY,
)
from losscost.reviews.gl.inputs import ALAE, AT_ALAE_LIMIT, INDEMNITY, OCCURRENCE_COUNT
from losscost.reviews.gl.keys import EXPOSURE_BASE, LOSS_TYPE, SEGMENT, SEGMENT_OR_PART
from losscost.reviews.tables import Column, Table

_CELL = (TYPE_OF_POLICY, CLASS_GROUP, TERRITORY)
_PACKAGED = Column("packaged_loss_cost", "dollars", "Aggregate loss costs with today's package factors.")
_LOSSES = (replace(INDEMNITY, optional=False), AT_ALAE_LIMIT, replace(ALAE, optional=False))

CELL_EXPOSURES = Table(
    "cell_exposures",
    "Each cell's aggregate loss costs and occurrences by year, undeveloped and untrended.",
    (REGION, SEGMENT, *_CELL, EXPOSURE_BASE, ACCIDENT_YEAR),
    (_PACKAGED, OCCURRENCE_COUNT),
    folder="experience",
    optional=True,
)
CELL_LOSSES = Table(
    "cell_losses",
    "Each cell's losses by year, as reported at the evaluation.",
    (REGION, SEGMENT_OR_PART, *_CELL, LOSS_TYPE, DEDUCTIBLE_BASIS, ACCIDENT_YEAR),
    _LOSSES,
    folder="experience",
    optional=True,
)
CLASS_EXPOSURES = Table(
    "class_exposures",
    "Each class's aggregate loss costs by state and year. Premises classes have only the latest year.",
    (REGION, SEGMENT, CLASS_CODE, TERRITORY, EXPOSURE_BASE, ACCIDENT_YEAR),
    (_PACKAGED,),
    folder="experience",
    optional=True,
)
CLASS_LOSSES = Table(
    "class_losses",
    "The losses of each class of the two products segments by year, as reported at the evaluation.",
    (REGION, SEGMENT_OR_PART, CLASS_CODE, LOSS_TYPE, DEDUCTIBLE_BASIS, ACCIDENT_YEAR),
    _LOSSES,
    folder="experience",
    optional=True,
)
