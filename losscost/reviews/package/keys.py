"""The coverages of a package policy."""

import numpy as np

from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column

UNREVIEWED = ("crime", "fidelity")
"""They have no analysis, so their change is always 0."""
PROPERTY = ("group_1", "group_2", "special_causes", "crime", "inland_marine", "fidelity")
LIABILITY = ("olt", "mc", "local_products", "products")
FITTED_ONCE = ("inland_marine", "products", "local_products")
"""One analysis serves all states."""
SMOOTHED = ("group_1", "group_2", "special_causes")
"""Their largest losses or worst years are spread over all the years on hand."""
ALL_PACKAGES = "3X"

COVERAGE = Column(
    "coverage",
    "code",
    "`group_1`: fire and kindred perils. `group_2`: wind and kindred perils. The last four are general "
    "liability's segments.",
    levels=(*PROPERTY, *LIABILITY),
)
PART = Column("part", "code", "The half of a package that a factor prices.", levels=("property", "liability"))


def with_part(rows: Rows) -> Rows:
    return rows.labelled(part=np.where(rows.has(coverage=LIABILITY), "liability", "property"))


def at_level(rows: Rows) -> Rows:
    """Rows by state, type of policy and coverage, under the keys of their row of `relativities`."""
    return rows.labelled(
        region=np.where(rows.has(coverage=FITTED_ONCE), MULTISTATE, rows.key("state")),
        variable="type_of_policy",
        level=np.where(rows.has(coverage="inland_marine"), ALL_PACKAGES, rows.key("type_of_policy")),
    )
