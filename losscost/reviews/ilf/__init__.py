"""General liability increased limit factors."""

from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.ilf import (
    aggregate,
    changes,
    checks,
    development,
    expense,
    lags,
    layers,
    manual,
    occurrence,
    risk_load,
    severity,
    survival,
    trend,
)
from losscost.reviews.ilf.inputs import CLASS_TABLES
from losscost.reviews.ilf.settings import IlfSettings
from losscost.reviews.steps import Kind, Summary

KIND = Kind(
    name="ilf",
    title="Increased limit factors",
    settings=IlfSettings,
    steps=(
        development.develop_settled_occurrences,
        trend.measure_paid_severities,
        trend.fit_severity_trend,
        layers.count_occurrences_by_layer,
        lags.weigh_payment_lags,
        survival.estimate_survival,
        severity.fit_severity_curves,
        severity.read_empirical_severities,
        severity.limit_the_severities,
        expense.measure_alae_ratios,
        expense.load_for_alae,
        expense.load_for_ulae,
        risk_load.share_losses_among_limits,
        risk_load.measure_risk,
        risk_load.price_risk,
        occurrence.indicate_occurrence_factors,
        aggregate.apply_aggregate_limits,
        manual.revise_the_manual,
        changes.summarise_changes,
        changes.measure_risk_load_effect,
    ),
    summary=Summary(changes.TABLE_CHANGES, {"ilf_table": "all"}),
    checks=(
        checks.lag_weights_total_one,
        checks.indicated_factors_never_fall,
        checks.aggregate_limits_only_reduce,
    ),
    record_tables=(CLASS_TABLES, LEFT_OUT),
)
