"""From the occurrences of each kind of policy to counts by table, payment lag and layer."""

import numpy as np
import pandas as pd

from losscost.formulas import stated
from losscost.methods.arrays import Floats
from losscost.methods.survival import (
    NEGLIGIBLE,
    LayerCounts,
    completed_product_limit,
    count_layers,
    posterior_shares,
)
from losscost.reviews.common.keys import ACCIDENT_YEAR
from losscost.reviews.ilf.inputs import (
    BY_TABLE,
    CURRENT_OCCURRENCE_FACTORS,
    LAG,
    LAYER,
    OCCURRENCE_LAYERS,
    UNKNOWN,
)
from losscost.reviews.ilf.scope import by_table, reviewed_tables
from losscost.reviews.ilf.settings import IlfSettings, IlfWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

POOLS = ("region", "complement")
_PARTS = {
    "at_risk": Column("", "count", "occurrences that are seen to enter the layer.", 1),
    "survivors": Column("", "count", "occurrences, of those, that pass through it.", 1),
    "loss_in_layer": Column("", "dollars", "dollars in the layer, of those that end in it."),
}

LAYER_COUNTS = Table(
    "layer_counts",
    "Occurrences by payment lag and layer, with those of unknown table shared out.",
    (*BY_TABLE, LAG, LAYER),
    tuple(
        Column(f"{pool}_{name}", part.unit, f"The {pool}'s {part.meaning}", part.decimals)
        for pool in POOLS
        for name, part in _PARTS.items()
    ),
)
LAG_COUNTS = Table(
    "lag_counts",
    "Occurrences on primary policies with no deductible, by accident year and payment lag.",
    (*BY_TABLE, ACCIDENT_YEAR, LAG),
    tuple(Column(f"{pool}_occurrences", "count", f"In the {pool}.", 1) for pool in POOLS),
)


def counts_of(rows: Rows, pool: str) -> LayerCounts:
    """One table's rows of `layer_counts`, as arrays by lag and layer."""
    layers = rows.key("layer").max()
    return LayerCounts(*(rows.key(f"{pool}_{name}").reshape(-1, layers) for name in _PARTS))


def _by_lag(settings: IlfSettings, rows: pd.DataFrame) -> LayerCounts:
    columns = ["first_layer", "last_layer", "loss_layer", "occurrences", "loss_in_layer"]
    values, lags = rows[columns].to_numpy(np.float64), rows["grouped_lag"].to_numpy()
    each = [
        count_layers(len(settings.severity.layers), *values[lags == lag].T)
        for lag in range(1, settings.experience.last_lag + 1)
    ]
    return LayerCounts(*(np.array([getattr(counts, name) for counts in each]) for name in _PARTS))


def _in_scope(work: IlfWork) -> pd.DataFrame:
    """The complement's rows, within the accident and payment years."""
    settings, sheet = work.settings, work[OCCURRENCE_LAYERS]
    bounds = settings.severity.layers
    if sheet and (odd := sorted(set(settings.limits.occurrence) - set(bounds))):
        raise work.error(None, f"limits.occurrence has {odd[0]}, which should be one of severity.layers.")
    if beyond := sheet.where(np.maximum(sheet.key("last_layer"), sheet.key("loss_layer") - 1) > len(bounds)):
        raise work.error(
            beyond, f"severity.layers has only {len(bounds)} bounds. Count the occurrences anew."
        )
    if total := sheet.where(sheet.key("ilf_table") == ALL):
        raise work.error(total, f"a row is for one table, or for `{UNKNOWN}`. Take out the totals.")

    rows = sheet.frame()
    rows = rows[rows["region"].isin(settings.complement.regions) & (rows["occurrences"] >= NEGLIGIBLE)]
    paid_in = rows["accident_year"] + rows["lag"] - 1
    within = rows["accident_year"].between(*settings.accident_years) & paid_in.between(
        *settings.payment_years
    )
    if not within.all():
        outside = rows["occurrences"][~within].sum()
        work.warn(f"{outside:,.0f} occurrences are outside the accident or payment years, and are not used.")
    if sheet and settings.complement_name is None:
        work.note(f"No entry of `complements` lists {settings.region}, so its own data has full credibility.")
    return rows[within].assign(grouped_lag=np.minimum(rows["lag"][within], settings.experience.last_lag))


def _shares(settings: IlfSettings, known: list[pd.DataFrame], unknown: pd.DataFrame) -> Floats:
    """By table and unknown row, the chance that the row's occurrences belong to the table."""
    bounds, last_lag = settings.severity.layers, settings.experience.last_lag
    survival = np.array([completed_product_limit(_by_lag(settings, rows), bounds).survival for rows in known])
    volume = np.array([np.bincount(rows["grouped_lag"] - 1, rows["occurrences"], last_lag) for rows in known])
    priors = np.where(volume.sum(axis=0) > 0, volume, volume.sum(axis=1, keepdims=True))
    shares = np.array(
        [
            [posterior_shares(priors[:, lag], survival[:, lag], censored=censored) for lag in range(last_lag)]
            for censored in (False, True)
        ]
    )
    capped = (unknown["censored"] == "true").to_numpy(np.intp)
    return np.asarray(shares[capped, unknown["grouped_lag"] - 1, :, unknown["loss_layer"] - 1].T)


def _allocated(work: IlfWork, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each table's own rows, and its part of every row of unknown table."""
    known = {str(name): own for name, own in rows.groupby("ilf_table")}
    unknown = known.pop(UNKNOWN, None)
    if unknown is None or not known:
        return known
    shares = _shares(work.settings, list(known.values()), unknown)
    work.note(
        f"{unknown['occurrences'].sum():,.0f} occurrences of unknown table are shared among the tables."
    )
    amounts = ("occurrences", "loss_in_layer")
    return {
        name: pd.concat([own, unknown.assign(**{amount: unknown[amount] * share for amount in amounts})])
        for (name, own), share in zip(known.items(), shares, strict=True)
    }


@step("severity", reads=[OCCURRENCE_LAYERS, CURRENT_OCCURRENCE_FACTORS], writes=[LAYER_COUNTS, LAG_COUNTS])
def count_occurrences_by_layer(work: IlfWork) -> None:
    """An occurrence counts only in the layers that its policy sees whole: above the deductible or attachment,
    and below the limit. One whose table is unknown, as on an excess policy, is shared among the tables by
    Bayes' rule, from its size and payment lag."""
    settings, reviewed = work.settings, reviewed_tables(work)
    tables = _allocated(work, _in_scope(work))
    if others := [name for name in tables if name not in reviewed]:
        work.warn(f"Table {', '.join(others)} has occurrences but no current factors, and is not reviewed.")
    tables = {name: rows for name, rows in tables.items() if name in reviewed}
    lags, layers = range(1, settings.experience.last_lag + 1), range(1, len(settings.severity.layers) + 1)
    by_layer = work.sheet(LAYER_COUNTS, by_table(work, list(tables), lag=lags, layer=layers))
    ground_up = {name: rows[rows["ground_up"] == "true"] for name, rows in tables.items()}
    years = (rows.assign(region=settings.region, ilf_table=name) for name, rows in ground_up.items())
    by_year = work.sheet(LAG_COUNTS, *(rows[LAG_COUNTS.key_names].drop_duplicates() for rows in years))

    how = "added up from occurrence_layers, with the occurrences of unknown table shared out"
    for name, rows in tables.items():
        cells, year_cells = by_layer.where(ilf_table=name), by_year.where(ilf_table=name)
        places = list(zip(year_cells.key("accident_year"), year_cells.key("lag"), strict=True))
        for pool, part in zip(POOLS, (rows[rows["region"] == settings.region], rows), strict=True):
            counts = _by_lag(settings, part)
            for column in _PARTS:
                cells[f"{pool}_{column}"] = stated(getattr(counts, column).ravel(), how)
            paid = part[part["ground_up"] == "true"].groupby(["accident_year", "lag"])["occurrences"].sum()
            year_cells[f"{pool}_occurrences"] = stated([paid.get(place, 0.0) for place in places], how)
