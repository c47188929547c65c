"""General liability basic limit loss costs."""

from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.gl import (
    alae,
    cell_factors,
    cells,
    classes,
    development,
    expense,
    frequency,
    indication,
    inputs,
    loss_costs,
    losses,
    net_trend,
    severity,
    trend,
    ultimates,
    uncertainty,
)
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.steps import Kind

KIND = Kind(
    name="gl",
    title="General liability basic limit loss costs",
    settings=GlSettings,
    steps=(
        expense.load_for_ulae,
        development.develop_triangles,
        alae.develop_alae_base,
        alae.develop_alae,
        ultimates.develop_losses,
        trend.measure_trend_periods,
        trend.trend_exposures,
        severity.measure_severity,
        severity.fit_severity,
        frequency.watch_frequency,
        trend.trend_losses,
        loss_costs.average_exposure_factors,
        loss_costs.trend_loss_costs,
        losses.develop_and_trend_losses,
        net_trend.net_the_trends,
        indication.compare_losses_with_loss_costs,
        indication.indicate_changes,
        cell_factors.tabulate_exposure_factors,
        cell_factors.tabulate_loss_factors,
        cells.pool_cells,
        cells.pool_classes,
        *classes.STEPS,
        uncertainty.measure_uncertainty,
    ),
    summary=classes.SUMMARY,
    checks=classes.CHECKS,
    record_tables=(inputs.EXPOSURE_BASES, inputs.DEDUCTIBLE_DISCOUNTS, LEFT_OUT),
)
