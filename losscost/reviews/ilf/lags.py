"""Payment lag weights."""

import numpy as np

from losscost.formulas import first_of, is_missing, stated
from losscost.methods.payment_lags import fit_lags, relative_frequency, total_frequency
from losscost.reviews.ilf.inputs import BY_TABLE, LAG, OCCURRENCE_LAYERS
from losscost.reviews.ilf.layers import LAG_COUNTS, LAYER_COUNTS
from losscost.reviews.ilf.scope import TABLE, by_table, neither, own_given, table_names
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_RATIOS = ("r1", "r2", "r3")
_PARAMETERS = {
    "r1": "Occurrences paid at lag 2 over those at lag 1",
    "r2": "Lag 3 over lag 2",
    "r3": "Each later lag over the one before",
    "k": "All lags over lag 1",
}

LAG_PARAMETERS = Table(
    "lag_parameters",
    "How the number of occurrences falls from one payment lag to the next.",
    BY_TABLE,
    (
        *(Column(name, "ratio", f"{meaning}.", 8) for name, meaning in _PARAMETERS.items()),
        *(Column(f"complement_{name}", "ratio", f"The complement's {name}.", 8) for name in _PARAMETERS),
    ),
)
LAG_WEIGHTS = Table(
    "lag_weights",
    "The share of an accident year's occurrences that is paid at each lag. The last lag has all later ones.",
    (*BY_TABLE, LAG),
    (
        Column("weight", "weight", "In the region.", 8),
        Column("complement_weight", "weight", "In the complement.", 8),
    ),
)


def _fitted(work: IlfWork, counts: Rows, pool: str) -> tuple[list[float], str]:
    """The three ratios, or missing values and the cause."""
    data = (counts.key(name) for name in ("accident_year", "lag", f"{pool}_occurrences"))
    try:
        return fit_lags(next(data), next(data), next(data), work.settings.payment_years).tolist(), ""
    except ValueError as cause:
        return [np.nan] * len(_RATIOS), str(cause)


def _fit_table(work: IlfWork, row: Rows, name: str) -> None:
    counts = work[LAG_COUNTS].where(ilf_table=name)
    has_data = bool(work[LAYER_COUNTS].where(ilf_table=name))
    (regional, thin), (pooled, lacking) = _fitted(work, counts, "region"), _fitted(work, counts, "complement")
    given = not is_missing(row["r1"] + row["r2"] + row["r3"]).any()
    how = "the most likely value, given the lags that the payment years show of each accident year"
    for ratio, own, complement in zip(_RATIOS, regional, pooled, strict=True):
        if lacking:
            row[ratio] = stated(own, how)
            if has_data:
                row[f"complement_{ratio}"] = row[ratio]
        else:
            row[f"complement_{ratio}"] = stated(complement, how)
            row[ratio] = first_of(stated(own, how), row[f"complement_{ratio}"])
    if has_data and thin and not given:
        if lacking:
            work.warn(f"The payment lags of table {name} cannot be fitted: {lacking}.")
        else:
            work.warn(f"Table {name} takes its payment lags from the complement: in the region, {thin}.")


@step("severity", reads=[LAG_COUNTS, LAYER_COUNTS], writes=[LAG_PARAMETERS, LAG_WEIGHTS])
def weigh_payment_lags(work: IlfWork) -> None:
    """Large claims settle late, and a few payment years do not show each lag in its true share. Three ratios,
    fitted by maximum likelihood, give the share of each lag in a whole accident year."""
    given = own_given(work, LAG_PARAMETERS)
    if not work.supplied(OCCURRENCE_LAYERS) and not given:
        raise neither(work, LAG_PARAMETERS, OCCURRENCE_LAYERS)
    for prefix in ("", "complement_"):
        r1, r2, r3 = (given[prefix + ratio] for ratio in _RATIOS)
        if bad := given.where((r1 <= 0) | (r2 <= 0) | (r3 <= 0) | (r3 >= 1)):
            raise work.error(bad, "r1, r2 and r3 must be above 0, and r3 below 1.")

    ratios = work.sheet(LAG_PARAMETERS, work[LAYER_COUNTS].distinct(*TABLE), given.distinct(*TABLE))
    for name in table_names(ratios):
        _fit_table(work, ratios.where(ilf_table=name), name)
    last_lag = work.settings.experience.last_lag
    known = table_names(ratios.where(~is_missing(ratios["r1"] + ratios["r2"] + ratios["r3"])))
    weights = work.sheet(LAG_WEIGHTS, by_table(work, known, lag=range(1, last_lag + 1)))
    for prefix in ("", "complement_"):
        ratios[f"{prefix}k"] = total_frequency(*(ratios[prefix + ratio] for ratio in _RATIOS))
        r1, r2, r3, k = (weights.lookup(ratios, prefix + name) for name in _PARAMETERS)
        weights[f"{prefix}weight"] = relative_frequency(r1, r2, r3, weights.key("lag"), last_lag) / k
