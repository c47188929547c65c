"""What must hold of the relativities and the class loss costs."""

import numpy as np

from losscost.reviews.calculation import Calculation
from losscost.reviews.common.relativities.checks import unbalanced_fits
from losscost.reviews.gl.classes.levels import CLASS_LIMITS
from losscost.reviews.gl.classes.loss_costs import PREMISES_LOSS_COSTS, PRODUCTS_LOSS_COSTS
from losscost.reviews.gl.classes.tables import FIT_TABLES, RELATIVITIES
from losscost.reviews.rows import Rows
from losscost.reviews.steps import check


@check(RELATIVITIES)
def relativities_balance(calculation: Calculation) -> list[str]:
    """The mean cell of each fit has a relativity of 1."""
    return unbalanced_fits(calculation[RELATIVITIES], calculation[FIT_TABLES.fitted])


@check(PREMISES_LOSS_COSTS)
def premises_changes_are_within_caps(calculation: Calculation) -> list[str]:
    """No premises class changes by more than its caps, before class adjustments."""
    rows = calculation[PREMISES_LOSS_COSTS]
    return _past_caps(calculation, rows.labelled(region=rows.key("state")))


@check(PRODUCTS_LOSS_COSTS)
def products_changes_are_within_caps(calculation: Calculation) -> list[str]:
    """No products class changes by more than its caps, where it is capped."""
    return _past_caps(calculation, calculation[PRODUCTS_LOSS_COSTS])


def _past_caps(calculation: Calculation, rows: Rows) -> list[str]:
    lower, upper = (rows.lookup(calculation[CLASS_LIMITS], cap).values for cap in ("lower_cap", "upper_cap"))
    free, lowest, highest = (rows.key(f"{name}_loss_cost") for name in ("uncapped", "minimum", "maximum"))
    # A selected loss cost may pass a cap, and so may one whose caps leave no rounded value between them.
    bound = (rows.key("capped_loss_cost") == np.clip(free, lowest, highest)) & (lowest <= highest)
    bound &= rows.key("current_loss_cost") >= calculation.settings.by_key["classes.rounding.0.step"]
    bound &= ~(rows.sheet.is_given("minimum_loss_cost") | rows.sheet.is_given("maximum_loss_cost"))
    changes = rows.key("capped_change")
    past = rows.where(bound & ((changes > upper + 1e-9) | (changes < lower - 1e-9)))
    return [
        f"{name} changes by {got:+.1%}"
        for name, got in zip(past.names(), past.key("capped_change"), strict=True)
    ]
