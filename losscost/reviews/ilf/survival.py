"""The empirical size-of-loss distribution of each table."""

from dataclasses import dataclass

import numpy as np

from losscost.formulas import first_of, is_missing, stated, where
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.methods.pareto import pareto_conditional_survival, pareto_dollars_per_entrant
from losscost.methods.survival import LayerCurve, completed_product_limit, product_limit
from losscost.reviews.ilf.inputs import BY_TABLE, LAYER
from losscost.reviews.ilf.lags import LAG_WEIGHTS
from losscost.reviews.ilf.layers import LAYER_COUNTS, counts_of
from losscost.reviews.ilf.scope import TABLE, by_table, own_given, table_names
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.tail import FEWEST_OCCURRENCES, Tail, choose_tail
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

SEVERITY_TAIL = Table(
    "severity_tail",
    "The Pareto that replaces the data above each table's truncation point.",
    BY_TABLE,
    (
        Column("truncation_point", "dollars", "The selected point, or a lower one if the data ends sooner."),
        Column("occurrences", "count", "The complement's occurrences that end in the layers of the fit.", 1),
        Column("pareto_shape", "number", "Survival falls as size to the power of minus this.", 4),
    ),
)
SURVIVAL = Table(
    "survival",
    "The size of loss, layer by layer. A CSP is the chance that an occurrence in a layer passes through it.",
    (*BY_TABLE, LAYER),
    (
        Column("upper_bound", "dollars", "The top of the layer."),
        Column("at_risk", "count", "N: the region's occurrences that are seen to enter the layer.", 1),
        Column("region_csp", "ratio", "The region's, over all lags; empty if nothing gets this far.", 6),
        Column("complement_csp", "ratio", "The complement's.", 6),
        Column("region_dollars", "dollars", "The region's mean dollars in the layer, for one that enters."),
        Column("complement_dollars", "dollars", "The complement's."),
        Column("credibility", "weight", "N / (N + K), and 0 above the truncation point.", 4),
        Column("weighted_csp", "ratio", "The two by credibility; above that point, the Pareto's.", 6),
        Column("weighted_dollars", "dollars", "Likewise."),
        Column("survival", "ratio", "The chance of reaching the upper bound.", 8),
        Column("layer_severity", "dollars", "What the layer adds to the average size."),
        Column("empirical_severity", "dollars", "The average size, limited to the upper bound."),
    ),
)


@dataclass(frozen=True)
class _Estimate:
    region: LayerCurve
    complement: LayerCurve
    tail: Tail


def _estimate(work: IlfWork, name: str) -> _Estimate | None:
    settings, bounds = work.settings, work.settings.severity.layers
    rows, weights = work[LAYER_COUNTS].where(ilf_table=name), work[LAG_WEIGHTS].where(ilf_table=name)
    if not weights:
        return None
    regional, pooled = counts_of(rows, "region"), counts_of(rows, "complement")
    by_lag = completed_product_limit(pooled, bounds)
    region = product_limit(regional, bounds).filled_from(by_lag).mixed(weights.key("weight"))
    complement = by_lag.mixed(weights.key("complement_weight"))

    selected = settings.complement.truncation_points.get(name)
    tail = choose_tail(settings, pooled.pooled(), complement, selected)
    if tail is None:
        work.warn(f"Table {name} has too few occurrences above the basic limit to fit a tail.")
        return None
    point = f"{tail.truncation_point:,}"
    if selected is None:
        work.note(f"Table {name} has no selected truncation point. Its data is enough for {point}.")
    elif tail.truncation_point != selected:
        work.warn(f"The truncation point of table {name} is above its data, and is lowered to {point}.")
    chosen = tail.truncation_point != selected
    if tail.occurrences < (settings.severity.tail_occurrences if chosen else FEWEST_OCCURRENCES):
        mend = "Its high limits are uncertain" if chosen else "Lower its truncation point"
        work.warn(f"The tail of table {name} rests on only {tail.occurrences:.1f} occurrences. {mend}.")
    if not chosen and settings.severity.tail_window[0] * tail.truncation_point < settings.limits.basic:
        work.note(
            f"The tail of table {name} is fitted partly below the basic limit, which tends to overstate the "
            "factors. Raise its truncation point, or the start of severity.tail_window."
        )
    if not regional.at_risk.any():
        work.warn(
            f"{settings.region} has no occurrences in table {name}, which takes the complement's sizes."
        )
    if empty := [str(lag) for lag in np.flatnonzero(~pooled.at_risk.any(axis=1)) + 1]:
        work.note(
            f"Table {name} has no occurrences at lag {', '.join(empty)}, which take the sizes of all lags "
            "together. Late claims are larger, so a lower experience.last_lag is safer."
        )
    return _Estimate(region, complement, tail)


def _weigh(work: IlfWork, layers: Rows, tails: Rows) -> None:
    settings, below = work.settings, layers.key("layer") - 1
    upper, lower = layers["upper_bound"], layers.lookup(layers, "upper_bound", layer=below)
    in_tail = (lower >= layers.lookup(tails, "truncation_point")).values
    constant = work.setting(f"complements.{settings.complement_name}.credibility_constant", default=0.0)
    earned = buhlmann_credibility(layers["at_risk"], constant)
    layers["credibility"] = where(in_tail | is_missing(layers["region_csp"]), 0.0, earned)

    shape = layers.lookup(tails, "pareto_shape")
    pareto = {
        "csp": pareto_conditional_survival(shape, lower, upper),
        "dollars": pareto_dollars_per_entrant(shape, lower, upper),
    }
    for part, smooth in pareto.items():
        region, complement = layers[f"region_{part}"], layers[f"complement_{part}"]
        weighted = first_of(credibility_weighted(layers["credibility"], region, complement), complement)
        layers[f"weighted_{part}"] = where(in_tail, smooth, weighted)

    so_far = layers.group(layers, *TABLE).having("layer", np.less_equal, layers.key("layer"))
    layers["survival"] = so_far.product(layers["weighted_csp"])
    entering = first_of(layers.lookup(layers, "survival", layer=below), 1.0)
    layers["layer_severity"] = entering * layers["weighted_dollars"]
    layers["empirical_severity"] = so_far.sum(layers["layer_severity"])


@step("severity", reads=[LAYER_COUNTS, LAG_WEIGHTS], writes=[SEVERITY_TAIL, SURVIVAL])
def estimate_survival(work: IlfWork) -> None:
    """The chance of passing each layer is measured within each payment lag, and the lags are mixed by their
    weights. The region is weighted with its complement layer by layer, so the complement counts for more as
    losses grow rare. Above the truncation point, a Pareto fitted to the complement replaces both."""
    found = {name: _estimate(work, name) for name in table_names(work[LAYER_COUNTS])}
    estimates = {name: estimate for name, estimate in found.items() if estimate}
    bounds, given = work.settings.severity.layers, own_given(work, SEVERITY_TAIL)
    if bad := given.where(~is_missing(given["truncation_point"]) | (given["pareto_shape"] <= 0)):
        raise work.error(bad, "give only a shape above 0. The truncation point is set in review.toml.")
    tails = work.sheet(SEVERITY_TAIL, by_table(work, list(estimates)))
    sheet = work.sheet(SURVIVAL, by_table(work, list(estimates), layer=range(1, len(bounds) + 1)))

    counts = work[LAYER_COUNTS]
    sheet["upper_bound"] = stated([bounds[n - 1] for n in sheet.key("layer")], "from severity.layers")
    sheet["at_risk"] = sheet.group(counts, *TABLE, "layer").sum(counts["region_at_risk"])
    for name, estimate in estimates.items():
        tail, layers = tails.where(ilf_table=name), sheet.where(ilf_table=name)
        tail["truncation_point"] = stated(
            estimate.tail.truncation_point, "as selected, if the data reaches it"
        )
        tail["occurrences"] = stated(estimate.tail.occurrences, "added up from layer_counts")
        tail["pareto_shape"] = stated(
            estimate.tail.shape, "the most likely value, in the layers near that point"
        )
        how = "the product-limit estimate from layer_counts, with the lags mixed by lag_weights"
        for pool, curve in (("region", estimate.region), ("complement", estimate.complement)):
            layers[f"{pool}_csp"] = stated(curve.conditional_survival, how)
            layers[f"{pool}_dollars"] = stated(curve.dollars_per_entrant, how)
    _weigh(work, sheet, tails)
