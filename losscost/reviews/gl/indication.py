"""The change that each segment's loss costs need."""

from losscost.reviews.common.keys import REGION
from losscost.reviews.gl.keys import SEGMENT
from losscost.reviews.tables import Column, Table

STATEWIDE_INDICATION = Table(
    "statewide_indication",
    "The change that monoline and package loss costs need together.",
    (REGION, SEGMENT),
    (
        Column("average_experience_ratio", "ratio", "The years' ratios at their weights.", 3),
        Column("occurrences", "count", "In the experience years."),
        Column("credibility", "weight", "Square root of the occurrences over the standard, at most 1.", 2),
        Column("annual_net_trend", "change", "Growth of losses over growth of exposures.", 3),
        Column("trend_period", "years", "Since the current loss costs took effect.", 3),
        Column("expected_experience_ratio", "ratio", "The net trend over that period.", 3),
        Column("credibility_weighted_ratio", "ratio", "The average, weighted with the expected ratio.", 3),
        Column("indicated_change", "change", "That ratio less 1.", 3),
    ),
)
