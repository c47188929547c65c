"""From each segment's indication to a loss cost for every class."""

from losscost.reviews.gl.classes import (
    changes,
    checks,
    indices,
    levels,
    loss_costs,
    manual,
    monoline,
    relativities,
    summary,
)
from losscost.reviews.steps import Summary

STEPS = (
    relativities.fit_relativities,
    relativities.indicate_package_factors,
    monoline.indicate_monoline_changes,
    manual.list_rated_classes,
    indices.credit_products_classes,
    levels.round_group_relativities,
    levels.set_caps_and_build_back,
    loss_costs.price_premises_classes,
    loss_costs.price_products_classes,
    changes.measure_changes_after_capping,
    summary.summarise_changes,
)
CHECKS = (
    checks.relativities_balance,
    checks.premises_changes_are_within_caps,
    checks.products_changes_are_within_caps,
)
SUMMARY = Summary(summary.CHANGE_SUMMARY, {"segment": "all"}, selected="adjusted_change")
