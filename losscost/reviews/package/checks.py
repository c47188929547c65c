"""What must hold of a package review's results."""

import numpy as np

from losscost.reviews.calculation import Calculation
from losscost.reviews.common.relativities.checks import unbalanced_fits
from losscost.reviews.package.factor_tables import (
    CAP_ROUNDS,
    IMPLICIT_FACTORS,
    PACKAGE_FACTORS,
    REBALANCING_ROUNDS,
)
from losscost.reviews.package.keys import with_part
from losscost.reviews.package.tables import FIT_TABLES, RELATIVITIES
from losscost.reviews.steps import check
from losscost.reviews.tables import ALL


@check(RELATIVITIES)
def liability_relativities_balance(calculation: Calculation) -> list[str]:
    """The mean cell of each liability fit has a relativity of 1."""
    return unbalanced_fits(calculation[RELATIVITIES], calculation[FIT_TABLES.fitted])


@check(PACKAGE_FACTORS)
def package_factors_are_within_the_cap(calculation: Calculation) -> list[str]:
    """No revised package factor is above the cap, unless it is selected there."""
    sheet, cap = calculation[PACKAGE_FACTORS], calculation.settings.by_key["limits.maximum_package_factor"]
    revised = (sheet.labelled(round=0).find(calculation[CAP_ROUNDS]) >= 0) & ~sheet.is_given("capped_factor")
    above = sheet.where(revised & (sheet.key("capped_factor") > cap + 1e-9))
    return [
        f"{name} is {got:.4f}" for name, got in zip(above.names(), above.key("capped_factor"), strict=True)
    ]


@check(IMPLICIT_FACTORS)
def implicit_factors_average_to_package_factors(calculation: Calculation) -> list[str]:
    """The rebalanced implicit factors average to the capped package factor, while any of them is free to
    move."""
    sheet, rounds = calculation[IMPLICIT_FACTORS], with_part(calculation[REBALANCING_ROUNDS])
    parts, by = calculation[PACKAGE_FACTORS].without(type_of_policy=ALL, part=ALL), PACKAGE_FACTORS.key_names
    each, selected = with_part(sheet), with_part(sheet.where(sheet.is_given("capped_factor")))
    mean = parts.group(each, *by).mean(each["capped_factor"], each["monoline_loss_cost"]).values
    last = rounds.where(rounds.key("round") == rounds.group(rounds, *by).largest(rounds.key("round")).values)
    free = parts.group(last, *by).sum(last["free"] * last.lookup(sheet, "monoline_loss_cost")).values > 0
    off = (
        free & (parts.group(selected, *by).count() == 0) & (np.abs(mean - parts.key("capped_factor")) > 1e-9)
    )
    return [
        f"{name}: they average {got:.4f}"
        for name, got in zip(parts.where(off).names(), mean[off], strict=True)
    ]
