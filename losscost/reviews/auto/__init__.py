"""Commercial auto loss costs."""

from losscost.reviews.auto import (
    checks,
    credibility,
    development,
    expense,
    indication,
    losses,
    manual,
    summary,
    territories,
    territory_wind_water,
    trend,
    trend_fits,
    uncertainty,
    wind_water,
)
from losscost.reviews.auto.rating_factors import CLASSES, FACTOR_TABLES
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.steps import Kind, Summary

KIND = Kind(
    name="auto",
    title="Commercial auto loss costs",
    settings=AutoSettings,
    steps=(
        expense.load_for_expense,
        development.measure_link_ratios,
        development.develop_to_ultimate,
        trend_fits.fit_trends,
        trend_fits.watch_frequency,
        trend.weigh_liability_severity,
        trend.select_trends,
        wind_water.smooth_wind_and_water,
        territory_wind_water.share_wind_and_water,
        credibility.tabulate_credibility,
        losses.develop_and_trend_losses,
        indication.compare_losses_with_loss_costs,
        indication.indicate_statewide_changes,
        territories.trend_territory_losses,
        territories.spread_over_territories,
        manual.revise_the_manual,
        summary.summarise_changes,
        uncertainty.measure_uncertainty,
    ),
    summary=Summary(summary.CHANGE_SUMMARY, {"segment": "all", "coverage": "all"}),
    checks=(checks.year_weights_total_one, checks.territories_balance_to_statewide),
    record_tables=(CLASSES, *FACTOR_TABLES, LEFT_OUT),
)
