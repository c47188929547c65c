"""The insurers' expense survey, from which the liability reviews take their load for claims overhead."""

from losscost.formulas import Formula, r3
from losscost.reviews.common.keys import CALENDAR_YEAR
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column, Table

EXPENSE_CALL = Table(
    "expense_call",
    "Countrywide general liability losses and adjustment expense, by calendar year.",
    (CALENDAR_YEAR,),
    (
        Column("incurred_losses", "dollars", "Incurred indemnity."),
        Column("incurred_alae", "dollars", "Allocated expense: the cost of defending claims."),
        Column("incurred_ulae", "dollars", "Unallocated expense: claims overhead."),
    ),
    folder="external",
)
YEARLY_ULAE_COLUMNS = (
    Column("losses_and_alae", "dollars", "Incurred indemnity and allocated expense."),
    Column("ulae_ratio", "ratio", "Unallocated expense over those.", 3),
)


def yearly_ulae_ratios(years: Rows, call: Rows) -> Formula:
    """Fill the columns above for rows keyed by calendar year, and return the ratios."""
    years["losses_and_alae"] = years.lookup(call, "incurred_losses") + years.lookup(call, "incurred_alae")
    years["ulae_ratio"] = r3(years.lookup(call, "incurred_ulae") / years["losses_and_alae"])
    return years["ulae_ratio"]
