"""Synthetic occurrences drawn from the filing's own curves, and counted in layers without SQL."""

from functools import cache

import numpy as np
import pandas as pd

from losscost.methods.severity import MixedExponential
from tests.reviews.filings import changed, filed_inputs

REGION = "state_group_a"
FITTED = {"severity_parameters": None, "lag_parameters": None, "empirical_severities": None}


def layer_rows(paid, attachment, limit, trend, bounds):
    edges = np.array([0, *bounds])
    size = trend * (np.minimum(paid, limit) + attachment)
    loss_layer = np.searchsorted(edges, size, side="right")
    return pd.DataFrame(
        {
            "first_layer": np.searchsorted(edges, trend * attachment) + 1,
            "last_layer": np.searchsorted(edges, trend * (attachment + limit), side="right") - 1,
            "loss_layer": loss_layer,
            "censored": np.where(paid >= limit, "true", "false"),
            "occurrences": 1.0,
            "loss_in_layer": size - edges[loss_layer - 1],
        }
    )


def true_curve(table):
    rows = filed_inputs("ilf").given["severity_parameters"].query(f"ilf_table == '{table}'")
    return MixedExponential(rows["mean"].to_numpy(), rows["weight"].to_numpy() / rows["weight"].sum())


def true_lags(table):
    rows = filed_inputs("ilf").given["lag_parameters"].query(f"ilf_table == '{table}'")
    return rows[["r1", "r2", "r3"]].to_numpy()[0]


def _drawn(rng, table, reported):
    count = 7 * reported // 2 + 50  # about a third are paid in the payment years, and pass their retention
    curve, (r1, r2, r3), lags = true_curve(table), true_lags(table), np.arange(1, 41)
    shares = np.array([1, r1, *(r1 * r2 * r3 ** (lags[2:] - 3))])
    joint = np.minimum(curve.means, 1e6) ** (0.15 * np.minimum(lags, 7)[:, None])
    for _ in range(300):  # later lags are larger, and the whole is still the filed curve
        joint *= (shares / shares.sum() / joint.sum(axis=1))[:, None]
        joint *= curve.weights / joint.sum(axis=0)
    lag, component = np.divmod(rng.choice(joint.size, count, p=joint.ravel()), joint.shape[1])
    volume = 1.03 ** np.arange(14)
    year = rng.choice(np.arange(2004, 2018), count, p=volume / volume.sum())
    trend = 1.06 ** (2020 - year + 5 / 12)
    size = rng.exponential(curve.means[component]) / trend

    form = rng.random(count)
    excess, deductible = form < 0.1, (form >= 0.1) & (form < 0.25)
    attachment = excess * rng.choice([1e6, 2e6], count, p=[0.8, 0.2])
    attachment += deductible * rng.choice([250, 1_000, 5_000, 25_000], count)
    primary = rng.choice([1e5, 3e5, 5e5, 1e6, 2e6, 5e6, 1e7], count, p=np.array([1, 2, 4, 80, 9, 2, 2]) / 100)
    limit = np.where(excess, rng.choice([5e6, 1e7, 2.5e7], count), primary)
    kept = np.flatnonzero((size > attachment) & (year + lag >= 2013) & (year + lag <= 2017))[:reported]
    bounds = filed_inputs("ilf").settings.severity.layers
    return layer_rows((size - attachment)[kept], attachment[kept], limit[kept], trend[kept], bounds).assign(
        region=np.where(rng.random(count) < 0.6, REGION, "OH")[kept],
        ilf_table=np.where(excess | (rng.random(count) < 0.1), "unknown", str(table))[kept],
        accident_year=year[kept],
        lag=lag[kept] + 1,
        ground_up=np.where(attachment[kept] == 0, "true", "false"),
    )


@cache
def occurrence_layers(seed, *counts):
    """So many reported occurrences of tables 1, 2, ..."""
    rng = np.random.default_rng(seed)
    rows = pd.concat([_drawn(rng, table, count) for table, count in enumerate(counts, 1) if count])
    return rows.groupby(filed_inputs("ilf").kind.tables["occurrence_layers"].key_names).sum().reset_index()


def from_layers(layers, *overrides, **tables):
    """The filing, with its curves and lags fitted to these counts."""
    return changed("ilf", *overrides, given=FITTED, occurrence_layers=layers, **tables)
