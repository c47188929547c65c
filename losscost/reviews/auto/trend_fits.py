"""What the trend data shows, before anything is selected."""

from datetime import date

import numpy as np
import pandas as pd

from losscost.formulas import first_of, is_missing, r3, r4
from losscost.methods.trend import annual_change
from losscost.reviews.auto.inputs import DEDUCTIBLE_MIX, PRICE_INDICES, TREND_DATA
from losscost.reviews.auto.keys import LIABILITY, PHYSICAL_DAMAGE
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.common.keys import PERIOD_END, is_state
from losscost.reviews.common.trend_fits import LINE_COLUMNS, POINT_COLUMNS, fit_exponentials
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_SERIES = TREND_DATA.key_names[:-1]
_FIT = (*TREND_DATA.keys[:-1], Column("points", "integer", "Latest points in the fit."))

TREND_FITTED_VALUES = Table(
    "trend_fitted_values",
    "The points of each exponential fit.",
    (*_FIT, PERIOD_END),
    (
        Column("value", "number", "The observed value.", 3),
        *POINT_COLUMNS,
        Column("fitted_value", "number", "The value on the fitted curve.", 3),
    ),
)
TREND_FITS = Table(
    "trend_fits",
    "Exponential fits to the latest points of each series.",
    _FIT,
    (
        *LINE_COLUMNS,
        Column("annual_change", "change", "The fitted change in a year.", 3),
        Column("r_squared", "ratio", "Of the regression on logarithms; empty for a flat series.", 4),
    ),
)
FREQUENCY_CHANGES = Table(
    "frequency_changes",
    "Claim frequency against twelve months before.",
    (*TREND_DATA.keys[:4], PERIOD_END),
    (Column("annual_change", "change", "The change in twelve months.", 3),),
)
TREND_EXCLUSIONS = Table(
    "trend_exclusions",
    "Physical damage losses whose deductible is too high to enter the trend data.",
    DEDUCTIBLE_MIX.keys[:3],
    (Column("excluded_share", "weight", "Share of the latest year's paid losses.", 3),),
)


def _in_review(work: AutoWork) -> Rows:
    data = work[TREND_DATA]
    return data.where(
        region=[r for r in set(data.key("region")) if r in work.settings.states or not is_state(r)]
    )


def _months(rows: Rows) -> np.ndarray:
    days = map(date.fromisoformat, rows.key("period_end"))
    return np.array([12 * day.year + day.month for day in days], dtype=np.int64)


def _latest_points(series: Rows, lengths: list[int]) -> pd.DataFrame:
    """The points of each fit. A series that is too short, or not all positive, has none."""
    points = []
    for _, rows in series.distinct(*_SERIES, "period_end", "value").groupby(_SERIES):
        for length in lengths:
            if len(rows) >= length and (rows["value"].iloc[-length:] > 0).all():
                points += [(*row[:-1], length) for row in rows.to_numpy()[-length:]]
    return pd.DataFrame(points, columns=[*_SERIES, "period_end", "points"])


@step("trend", reads=[TREND_DATA, PRICE_INDICES], writes=[TREND_FITTED_VALUES, TREND_FITS])
def fit_trends(work: AutoWork) -> None:
    """A constant annual change is fitted to the latest points of claim severity, of the mean vehicle price
    factor (OCN relativity) and of each price index. The liability and OCN fits give indicated trends; the
    others inform judgment."""
    data, indices, lengths = _in_review(work), work[PRICE_INDICES], work.settings.trend.points
    prices = indices.labelled(measure=indices.key("series"), **dict.fromkeys(_SERIES[:4], ALL))
    points = work.sheet(
        TREND_FITTED_VALUES,
        _latest_points(data.where(measure="severity", loss_type=LIABILITY), lengths.liability_severity),
        _latest_points(
            data.where(measure="severity", loss_type=PHYSICAL_DAMAGE), lengths.physical_damage_severity
        ),
        _latest_points(data.where(measure="ocn_relativity"), lengths.ocn_relativity),
        _latest_points(prices, lengths.price_index),
    )
    index = points.lookup(indices, "value", series=points.key("measure"))
    points["value"] = first_of(points.lookup(data, "value"), index)
    fits = work.sheet(TREND_FITS, points.distinct(*TREND_FITS.key_names), given_rows=True)
    r_squared, points["fitted_value"] = fit_exponentials(points, fits, "value", _months(points) / 12)
    fits["annual_change"] = r3(annual_change(fits["slope"]))
    fits["r_squared"] = r4(r_squared)


@step("trend", reads=[TREND_DATA, DEDUCTIBLE_MIX], writes=[FREQUENCY_CHANGES, TREND_EXCLUSIONS])
def watch_frequency(work: AutoWork) -> None:
    """Frequency moves in cycles, so it is shown year on year and never fitted. Physical damage trend data
    leaves out policies with the highest deductibles; their share of the losses is shown too."""
    frequency = _in_review(work).where(measure="frequency")
    months = _months(frequency)
    before = frequency.group(frequency.labelled(month=months), *_SERIES, month=months - 12)
    change = r3(frequency["value"] / before.mean(frequency["value"]) - 1)
    keys = FREQUENCY_CHANGES.key_names
    changes = work.sheet(FREQUENCY_CHANGES, frequency.where(~is_missing(change)).distinct(*keys))
    changes["annual_change"] = changes.group(frequency, *keys).mean(change)

    highest = {kind: max(deductibles) for kind, deductibles in work.settings.trend.deductibles.items()}
    mix = work[DEDUCTIBLE_MIX].where(loss_type=list(highest))
    exclusions = work.sheet(TREND_EXCLUSIONS, mix.distinct(*TREND_EXCLUSIONS.key_names))
    bounds = [highest[kind] for kind in exclusions.key("loss_type")]
    above = exclusions.group(mix, *TREND_EXCLUSIONS.key_names).having("deductible", np.greater, bounds)
    exclusions["excluded_share"] = above.sum(mix["loss_share"])
