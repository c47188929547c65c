"""Loss adjustment expense."""

from losscost.formulas import first_of, is_missing, r3, where
from losscost.reviews.auto.inputs import EXPENSE_GROUP, EXPENSES
from losscost.reviews.auto.keys import LIABILITY
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.common.keys import CALENDAR_YEAR
from losscost.reviews.rows import cross
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

EXPENSE_RATIOS = Table(
    "expense_ratios",
    "The adjustment expense that the losses leave out, by calendar year.",
    (EXPENSE_GROUP, CALENDAR_YEAR),
    (
        Column("expense_ratio", "ratio", "That expense over the losses that it loads.", 4),
        Column("lae_factor", "factor", "1 + the ratio.", 3),
    ),
)
EXPENSE_FACTORS = Table(
    "expense_factors",
    "The load for loss adjustment expense.",
    (EXPENSE_GROUP,),
    (
        Column("average_3_years", "factor", "Mean of the latest three unrounded factors.", 3, optional=True),
        Column("average_5_years", "factor", "Mean of the latest five.", 3, optional=True),
        Column("selected_factor", "factor", "The selection, or else the three-year average.", 3),
    ),
)


@step("expense", reads=[EXPENSES], writes=[EXPENSE_RATIOS, EXPENSE_FACTORS])
def load_for_expense(work: AutoWork) -> None:
    """Liability losses include allocated expense but not unallocated, and physical damage losses include
    neither. Countrywide expense reports give the load for what is left out."""
    expenses = work[EXPENSES]
    liability = expenses.has(expense_group=LIABILITY)
    expense = where(liability, expenses["unallocated_lae"], expenses["all_lae"])
    base = where(
        liability, expenses["incurred_losses"] + expenses["allocated_lae"], expenses["incurred_losses"]
    )
    if blank := expenses.where(is_missing(expense + base)):
        raise work.error(blank, "bi and pd need allocated_lae and unallocated_lae; physical_damage, all_lae.")

    years = ("expense_group", "calendar_year")
    ratios = work.sheet(EXPENSE_RATIOS, expenses.where(base != 0).distinct(*years), given_rows=True)
    ratios["expense_ratio"] = ratios.group(expenses, *years).mean(expense / base)
    ratios["lae_factor"] = r3(1 + ratios["expense_ratio"])

    selected = [group for group, choice in work.settings.expense.items() if choice.factor is not None]
    groups = ratios.distinct("expense_group"), cross(expense_group=selected)
    factors = work.sheet(EXPENSE_FACTORS, *groups, given_rows=True)
    unrounded = where(ratios.is_given("lae_factor"), ratios["lae_factor"], 1 + ratios["expense_ratio"])
    history = factors.group(ratios, "expense_group")
    factors["average_3_years"] = r3(history.latest(3).mean(unrounded))
    factors["average_5_years"] = r3(history.latest(5).mean(unrounded))
    selection = work.setting("expense.{expense_group}.factor", factors)
    factors["selected_factor"] = first_of(selection, factors["average_3_years"])
