"""The tables of implicit and package factors."""

from losscost.reviews.common.keys import STATE, TYPE_OF_POLICY
from losscost.reviews.package.keys import COVERAGE, PART
from losscost.reviews.tables import Column, Table

_VOLUME = Column("aggregate_loss_cost", "dollars", "The latest year's package volume, at total limits.")
_MONOLINE = Column("monoline_loss_cost", "dollars", "What the same risks would cost as monoline.")
_ROUND = Column("round", "integer", "Counts the repeats.")

IMPLICIT_FACTORS = Table(
    "implicit_factors",
    "The unpublished factor of each coverage. The type of policy `all` is the coverage's mean.",
    (STATE, TYPE_OF_POLICY, COVERAGE),
    (
        _VOLUME,
        _MONOLINE,
        Column("current_factor", "factor", "The factor in force.", 3),
        Column(
            "indicated_change", "change", "From the relativity and any differential, within the limits.", 3
        ),
        Column("indicated_factor", "factor", "The current factor, so changed.", 3),
        Column("capped", "flag", "Whether it is held at a limit."),
        Column("capped_factor", "factor", "Rebalanced to average to the capped package factor.", 3),
        Column("selected_factor", "factor", "The same to 3 decimals: the next review's current factor.", 3),
    ),
)
PACKAGE_FACTORS = Table(
    "package_factors",
    "The published factors. Each state's row `all`, `all` is its headline.",
    (STATE, TYPE_OF_POLICY, PART),
    (
        _VOLUME,
        _MONOLINE,
        Column("fixed_revenue", "dollars", "What the multistate coverages bring at their indicated factors."),
        Column("current_factor", "factor", "The factor in force.", 2, optional=True),
        Column("indicated_factor", "factor", "The mean of the indicated implicit factors.", 3, optional=True),
        Column("indicated_change", "change", "Indicated over current.", 3),
        Column("capped_factor", "factor", "After the cap and its offset.", 3, optional=True),
        Column("selected_factor", "factor", "The factor to publish.", 2, optional=True),
        Column("selected_change", "change", "Selected over current.", 3),
    ),
)
CAP_ROUNDS = Table(
    "cap_rounds",
    "How revenue lost to the cap is made up: in round 0 by the other part, then by other types of policy.",
    (STATE, _ROUND, PART, TYPE_OF_POLICY),
    (
        Column("movable_revenue", "dollars", "The type's claim on what the round before left over."),
        Column("offered", "dollars", "Revenue that it is asked to make up."),
        Column("factor", "ratio", "The package factor after this round.", 4),
        Column("left_over", "dollars", "Revenue that is still to be made up."),
    ),
)
REBALANCING_ROUNDS = Table(
    "rebalancing_rounds",
    "Scaling the implicit factors. One that reaches a limit stays there, and the next round scales the rest.",
    (STATE, TYPE_OF_POLICY, _ROUND, COVERAGE),
    (
        Column("scale", "ratio", "Multiplies the indicated factors that are still free.", 4),
        Column("factor", "ratio", "The implicit factor after this round.", 4),
        Column("free", "count", "1 until the factor reaches a limit, then 0."),
    ),
)
