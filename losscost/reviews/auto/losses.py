"""Losses as they will settle, at the prices of the year in which the new loss costs apply."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r0, r3, stated
from losscost.methods.rounding import round_half_up
from losscost.methods.trend import add_months, trend_factor, years_between
from losscost.reviews.auto.development import DEVELOPMENT, LINK_RATIOS, development_group, last_age
from losscost.reviews.auto.expense import EXPENSE_FACTORS
from losscost.reviews.auto.inputs import EXPENSES, LOSSES, STATEWIDE, TRIANGLES
from losscost.reviews.auto.keys import LIABILITY, by_coverage, expense_group
from losscost.reviews.auto.settings import AutoSettings, AutoWork
from losscost.reviews.auto.trend import LOSS_TREND
from losscost.reviews.auto.wind_water import WIND_WATER
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

TRENDED_LOSSES = Table(
    "trended_losses",
    "Losses with all adjustment expense, developed and trended.",
    LOSSES.keys,
    (
        Column("losses", "dollars", "As reported; for `otc`, adjusted for wind and water."),
        Column("lae_factor", "factor", "The load for adjustment expense.", 3),
        Column("development_factor", "factor", "The factor to ultimate at the year's age.", 3),
        Column("developed_losses", "dollars", "Losses times both factors."),
        Column(
            "trend_years", "years", "From the middle of the year to one year after the effective date.", 3
        ),
        Column("trend_factor", "factor", "The annual trend over those years.", 3, optional=True),
        Column("trended_losses", "dollars", "Developed losses times the trend factor."),
    ),
)


def trend_years(settings: AutoSettings, accident_years: np.ndarray) -> Formula:
    end = add_months(settings.effective_date, 12)
    years = [years_between(settings.year_middle(year), end) for year in accident_years.tolist()]
    return stated(round_half_up(years, 3), f"years from the middle of the accident year to {end}")


@step(
    "indication",
    reads=[LOSSES, STATEWIDE, WIND_WATER, EXPENSE_FACTORS, LINK_RATIOS, DEVELOPMENT, LOSS_TREND],
    writes=[TRENDED_LOSSES],
)
def develop_and_trend_losses(work: AutoWork) -> None:
    """Each year's losses are loaded for adjustment expense, developed to ultimate, and trended to the average
    accident date of the policies that the new loss costs will price: one year after they take effect."""
    settings, losses, statewide = work.settings, work[LOSSES], work[STATEWIDE]
    kinds = by_coverage(work[LOSS_TREND])
    reported = kinds.group(losses, "state", "segment", "loss_type").count() > 0
    claims = kinds.group(statewide, "state", "segment", "coverage").sum(statewide["claims"])
    known = kinds.where(reported | (claims.values == 0)).distinct("state", "segment", "loss_type")
    sheet = work.sheet(TRENDED_LOSSES, cross(known, accident_year=settings.years), given_rows=True)

    for rows, adjusted in ((sheet.where(loss_type="otc"), True), (sheet.without(loss_type="otc"), False)):
        storms = [rows.lookup(work[WIND_WATER], "adjusted_losses")] if adjusted else []
        rows["losses"] = first_of(*storms, rows.lookup(losses, "losses"), 0.0)
    grouped = sheet.labelled(expense_group=expense_group(sheet))
    sheet["lae_factor"] = grouped.lookup(work[EXPENSE_FACTORS], "selected_factor")
    for group in grouped.where(is_missing(sheet["lae_factor"])).key("expense_group")[:1]:
        raise work.error(
            EXPENSES, f"there is no year for {group}. Add one, or select expense.{group}.factor."
        )

    region = np.where(sheet.has(loss_type=LIABILITY), sheet.key("state"), MULTISTATE)
    age = np.minimum(settings.age(sheet.key("accident_year")), last_age(settings, sheet))
    sheet["development_factor"] = sheet.lookup(
        work[DEVELOPMENT], "factor_to_ultimate", region=region, age=age
    )
    _warn_of_undeveloped(work, sheet.where(sheet["losses"] != 0))
    sheet["developed_losses"] = r0(sheet["losses"] * sheet["lae_factor"] * sheet["development_factor"])
    sheet["trend_years"] = trend_years(settings, sheet.key("accident_year"))
    sheet["trend_factor"] = r3(
        trend_factor(sheet.lookup(work[LOSS_TREND], "annual_trend"), sheet["trend_years"])
    )
    sheet["trended_losses"] = r0(sheet["developed_losses"] * sheet["trend_factor"])


def _warn_of_undeveloped(work: AutoWork, rows: Rows) -> None:
    """A group with no link ratios at all leaves losses undeveloped, which understates the indication."""
    measured = {tuple(row) for row in work[LINK_RATIOS].distinct("region", "segment", "loss_type").to_numpy()}
    for state, segment, loss_type in rows.distinct("state", "segment", "loss_type").to_numpy():
        triangle = (development_group(work.settings, state, loss_type), segment, loss_type)
        if triangle not in measured:
            work.warn(
                f"{TRIANGLES.path} has no link ratio for {'/'.join(triangle)}, so its links are 1.000. "
                "Add the triangle, or select links in given/development.csv."
            )
