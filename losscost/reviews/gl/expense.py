"""The load for claims overhead."""

from losscost.formulas import Formula, first_of, is_missing, r3
from losscost.reviews.common.expense_call import EXPENSE_CALL, YEARLY_ULAE_COLUMNS, yearly_ulae_ratios
from losscost.reviews.common.keys import CALENDAR_YEAR
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

ULAE = Table(
    "ulae",
    "Unallocated loss adjustment expense by year. The row `all` has the mean and the factor.",
    (CALENDAR_YEAR.or_all(),),
    (
        *YEARLY_ULAE_COLUMNS,
        Column("ulae_factor", "factor", "1 plus the selected ratio, or else the mean.", 3, optional=True),
    ),
)


@step("expense", reads=[EXPENSE_CALL], writes=[ULAE])
def load_for_ulae(work: GlWork) -> None:
    """Claims overhead belongs to no one claim, so it is not in the records. Its mean share of losses and ALAE
    in the expense call is added to every segment."""
    call = work[EXPENSE_CALL]
    sheet = work.sheet(ULAE, call.distinct("calendar_year"), cross(calendar_year=[ALL]))
    years, total = sheet.without(calendar_year=ALL), sheet.where(calendar_year=ALL)
    ratios = yearly_ulae_ratios(years, call)
    total["ulae_ratio"] = r3(total.group(years).mean(ratios))
    total["ulae_factor"] = 1 + first_of(work.setting("indication.ulae_ratio"), total["ulae_ratio"])
    if is_missing(total["ulae_factor"]).any():
        raise work.error(EXPENSE_CALL, "no year has losses. Add one, or set indication.ulae_ratio.")


def ulae_factor(work: GlWork, rows: Rows) -> Formula:
    return rows.lookup(work[ULAE], "ulae_factor", calendar_year=ALL)
