"""What a review built from records could not use."""

from losscost.reviews.common.keys import STATE
from losscost.reviews.tables import Column, Table

LEFT_OUT = Table(
    "left_out",
    "Verified records that the review leaves out, by reason. It exists only for a review built from records.",
    (
        STATE,
        Column("kind", "code", "Kind of record.", levels=("premium", "losses")),
        Column("reason", "text", "Why they are left out."),
    ),
    (
        Column("records", "count", "Premium records, or occurrences."),
        Column("amount", "dollars", "Their premium, or their incurred indemnity and ALAE."),
    ),
    folder="experience",
    optional=True,
)
