"""The steps that make the property cells from the sums of records. Supplied cells need none of them."""

from losscost.reviews.package.records import development, inputs, pooling, smoothing, trend

STEPS = (
    development.develop_property_losses,
    trend.trend_property,
    smoothing.restate_property_losses,
    smoothing.smooth_property_losses,
    pooling.pool_property_cells,
)
MANUAL_TABLES = (inputs.PROPERTY_LOSS_COSTS, inputs.PROPERTY_CLASSES, inputs.LOSS_COST_CHANGES)
