"""General liability's segments and loss types."""

import numpy as np

from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column

PREMISES = ("mc", "olt")
PRODUCTS = ("products", "local_products")
SEGMENTS = (*PREMISES, *PRODUCTS)
LOCAL_PRODUCTS = "local_products"
COMPLETED_OPERATIONS = "completed_operations"
"""The part of `local_products` whose losses have their own triangles. It has no indication."""
LOSS_TYPES = ("bi", "pd", "med_pay", "fringe")
MONOLINE = "10"
NO_BASE = "none"

# The measures of the triangles.
PREMIUM = "premium"
INCURRED_INDEMNITY = "incurred_indemnity"
INCURRED_ALAE = "incurred_alae"
BASE_INDEMNITY = "base_indemnity"
OCCURRENCE_MEASURE = "occurrences"
PAID_MEASURES = ("paid", "paid_alae", "paid_occurrences")
MIDYEAR = "_midyear"
"""Ends the name of a paid measure whose years end, and are valued, six months before the review's."""

SEGMENT = Column(
    "segment",
    "code",
    "`mc`: manufacturers and contractors. `olt`: owners, landlords and tenants. `products`. "
    "`local_products`: local products and completed operations.",
    levels=SEGMENTS,
)
SEGMENT_OR_PART = Column(
    "segment",
    "code",
    "A segment, or `completed_operations`: the part of `local_products` that is developed on its own.",
    levels=(*SEGMENTS, COMPLETED_OPERATIONS),
)
LOSS_TYPE = Column(
    "loss_type",
    "code",
    "`bi`: bodily injury. `pd`: property damage. `med_pay`: medical payments. "
    "`fringe`: personal and advertising injury.",
    levels=LOSS_TYPES,
)
EXPOSURE_BASE = Column("exposure_base", "code", "The price series that the exposure grows with, or `none`.")


def by_segment(rows: Rows) -> Rows:
    """The same rows, with completed operations under the segment that it is part of."""
    is_part = rows.has(segment=COMPLETED_OPERATIONS)
    return rows.labelled(segment=np.where(is_part, LOCAL_PRODUCTS, rows.key("segment")))
