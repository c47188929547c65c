"""The triangles that general liability records are summed into."""

import pandas as pd

from losscost.reviews.gl.keys import (
    BASE_INDEMNITY,
    COMPLETED_OPERATIONS,
    INCURRED_ALAE,
    INCURRED_INDEMNITY,
    LOCAL_PRODUCTS,
    LOSS_TYPES,
    MIDYEAR,
    OCCURRENCE_MEASURE,
    PAID_MEASURES,
    PREMISES,
    PREMIUM,
    SEGMENTS,
)
from losscost.reviews.gl.settings import TRIANGLE_YEARS
from losscost.reviews.rows import cross
from losscost.reviews.tables import ALL

PREMIUM_YEARS = 8
FREQUENCY_YEARS = 14

_PARTS = (*SEGMENTS, COMPLETED_OPERATIONS)
_WITH_ALAE = ("bi", "pd", "fringe")
_Names = tuple[str, ...]


def _series(scope: str, segments: _Names, loss_types: _Names, basis: str, *measures: str) -> pd.DataFrame:
    return cross(
        scope=[scope], segment=segments, loss_type=loss_types, deductible_basis=[basis], measure=measures
    )


def triangle_series() -> pd.DataFrame:
    """`scope` says which regions get a triangle. Local products need every state, for their build-up."""
    indemnity = (INCURRED_INDEMNITY, BASE_INDEMNITY)
    midyear = [measure + MIDYEAR for measure in PAID_MEASURES]
    series = pd.concat(
        [
            _series("multistate", _PARTS, LOSS_TYPES, "full", INCURRED_INDEMNITY),
            _series("multistate", _PARTS, _WITH_ALAE, "full", BASE_INDEMNITY, INCURRED_ALAE),
            _series("multistate", _PARTS, ("bi", "pd"), "deductible", *indemnity),
            _series("multistate", _PARTS, ("med_pay",), "deductible", INCURRED_INDEMNITY),
            _series("multistate", SEGMENTS, _WITH_ALAE, "full", *PAID_MEASURES),
            _series("multistate", PREMISES, _WITH_ALAE, "full", *midyear),
            _series("multistate", SEGMENTS, (ALL,), ALL, PREMIUM, OCCURRENCE_MEASURE),
            _series("reviewed_states", _PARTS, LOSS_TYPES, "full", INCURRED_INDEMNITY),
            _series("reviewed_states", _PARTS, _WITH_ALAE, "full", INCURRED_ALAE),
            _series("reviewed_states", PREMISES, _WITH_ALAE, "full", BASE_INDEMNITY),
            _series("reviewed_states", SEGMENTS, (ALL,), ALL, PREMIUM),
            _series("every_state", (COMPLETED_OPERATIONS,), _WITH_ALAE, "full", *indemnity),
            _series("every_state", (LOCAL_PRODUCTS,), (ALL,), ALL, PREMIUM),
        ],
        ignore_index=True,
    )
    return series.assign(
        years=[PREMIUM_YEARS if name == PREMIUM else TRIANGLE_YEARS for name in series["measure"]]
    )
