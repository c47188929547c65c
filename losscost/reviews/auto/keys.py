"""Commercial auto's segments, coverages and loss types."""

import numpy as np

from losscost.formulas.formula import Values
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column

SEGMENTS = ("ttt", "ppt")
LIABILITY = ("bi", "pd")
PHYSICAL_DAMAGE = ("otc", "collision")
COVERAGES = ("liability", *PHYSICAL_DAMAGE)

SEGMENT = Column(
    "segment",
    "code",
    "`ttt`: trucks, tractors and trailers. `ppt`: private passenger types.",
    levels=SEGMENTS,
)
COVERAGE = Column("coverage", "code", "`otc` is other than collision (comprehensive).", levels=COVERAGES)
LOSS_TYPE = Column(
    "loss_type",
    "code",
    "Liability is `bi` (bodily injury) and `pd` (property damage).",
    levels=(*LIABILITY, *PHYSICAL_DAMAGE),
)


def by_coverage(rows: Rows) -> Rows:
    """Rows keyed by loss type, with the coverage of each."""
    return rows.labelled(coverage=np.where(rows.has(loss_type=LIABILITY), "liability", rows.key("loss_type")))


def expense_group(rows: Rows) -> Values:
    return np.where(rows.has(loss_type=LIABILITY), rows.key("loss_type"), "physical_damage")
