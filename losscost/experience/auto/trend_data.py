"""Severity, frequency and the mean price factor, for overlapping periods of twelve months."""

from datetime import date, timedelta

import pandas as pd

from losscost.methods.rounding import round_half_up
from losscost.methods.trend import add_months
from losscost.records import History
from losscost.reviews.auto.keys import LIABILITY
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.tables import ALL

FEWEST_QUARTERS = 24
_SERIES = ["region", "segment", "loss_type", "deductible", "period"]


def _quarters_shown(settings: AutoSettings) -> int:
    points = settings.trend.points
    half_years = max(*points.physical_damage_severity, *points.ocn_relativity)
    return max(FEWEST_QUARTERS, *points.liability_severity, 2 * half_years)


def first_trend_day(settings: AutoSettings) -> date:
    return add_months(settings.year_start(settings.latest_year), -3 * (_quarters_shown(settings) - 1))


def trend_tables(history: History, settings: AutoSettings) -> dict[str, pd.DataFrame]:
    claims = history.query("auto/trend_claims", {"first_day": first_trend_day(settings)})
    exposure = history.query("auto/trend_exposure")
    mix = history.query("auto/deductible_mix", {"latest_year": settings.latest_year})

    after = settings.year_start(settings.latest_year + 1)
    last = 4 * after.year + (after.month - 1) // 3 - 1
    first = int(min([*exposure["quarter"], *claims["quarter"], last + 1]))
    periods = range(last, max(last - _quarters_shown(settings), first + 2), -1)
    claims, exposure = _by_period(claims, periods), _by_period(exposure, periods).assign(region=MULTISTATE)
    is_liability = claims["loss_type"].isin(LIABILITY)
    claims = claims[is_liability | claims["period"].isin(periods[::2])].assign(region=claims["state"])
    claims["deductible"] = claims["deductible"].astype(int).astype(str).replace("-1", ALL)
    pooled = claims[~claims["state"].isin(settings.trend.excluded_states)].assign(region=MULTISTATE)
    own = claims[claims["state"].isin(settings.states)]

    liability = pd.concat([own, pooled]).query("loss_type in @LIABILITY").assign(segment=ALL)
    counts = liability[(liability["region"] != MULTISTATE) & (liability["period"] == last)]
    prices = exposure[(exposure["coverage"] != "liability") & exposure["period"].isin(periods[::2])]
    prices = prices.assign(loss_type=prices["coverage"], deductible=ALL)
    frequency = 100 * _total(pooled, "claims") / _total(_exposed(settings, exposure, periods), "car_years")
    in_liability = frequency.index.get_level_values("loss_type").isin(LIABILITY)
    series = [
        _measure("severity", _ratio(liability, "paid", "paid_claims"), 2),
        _measure("claims", _total(counts, "paid_claims"), 0),
        _measure("severity", _at_a_fixed_mix(pooled[~pooled["loss_type"].isin(LIABILITY)]), 2),
        _measure("frequency", frequency[in_liability], 4),
        _measure("frequency", frequency[~in_liability], 2),
        _measure("ocn_relativity", _ratio(prices, "priced_car_years", "car_years"), 3),
    ]
    mix["loss_share"] = round_half_up(mix["loss_share"], 3)
    return {"trend_data": pd.concat(series, ignore_index=True), "deductible_mix": mix}


def _by_period(quarters: pd.DataFrame, periods: range) -> pd.DataFrame:
    """Each quarter's row, once for each period that includes it. A period is named for its last quarter."""
    rows = pd.concat(
        [quarters.assign(period=quarters["quarter"] + later) for later in range(4)], ignore_index=True
    )
    return rows[rows["period"].isin(periods)]


def _exposed(settings: AutoSettings, exposure: pd.DataFrame, periods: range) -> pd.DataFrame:
    """The car years behind each series: at a deductible, only the policies that could report its claims."""
    parts = [
        exposure[exposure["coverage"] == "liability"].assign(loss_type=kind, deductible=ALL)
        for kind in LIABILITY
    ]
    for kind, sizes in settings.trend.deductibles.items():
        rows = exposure[(exposure["coverage"] == kind) & exposure["period"].isin(periods[::2])]
        parts += [
            rows[rows["deductible"] <= size].assign(loss_type=kind, deductible=str(size))
            for size in set(sizes)
        ]
    return pd.concat(parts).query("car_years != 0")


def _total(rows: pd.DataFrame, column: str, *more: str) -> "pd.Series[float]":
    return rows.groupby([*_SERIES, *more])[column].sum()


def _ratio(rows: pd.DataFrame, amount: str, count: str, *more: str) -> "pd.Series[float]":
    counts = _total(rows, count, *more)
    return _total(rows, amount, *more) / counts.where(counts > 0)


def _at_a_fixed_mix(claims: pd.DataFrame) -> "pd.Series[float]":
    """Severity with each cause weighted by its mean share of claims, so that a shift among causes is no
    trend."""
    counts = _total(claims, "paid_claims", "cause").clip(lower=0)
    shares = counts / counts.groupby(_SERIES).transform("sum")
    # Summed, not averaged: a cause that a period lacks has a share of 0 there, and the scale cancels.
    weights = shares.groupby([*_SERIES[:-1], "cause"]).transform("sum").where(counts > 0)
    severities = _ratio(claims, "paid", "paid_claims", "cause")
    return (weights * severities).groupby(_SERIES).sum() / weights.groupby(_SERIES).sum()


def _measure(name: str, values: "pd.Series[float]", decimals: int) -> pd.DataFrame:
    rows = values[values.abs() < float("inf")].rename("value").reset_index()
    ends = [
        add_months(date(period // 4, 1, 1), 3 * (period % 4 + 1)) - timedelta(days=1)
        for period in rows["period"]
    ]
    return rows.assign(
        measure=name, period_end=list(map(str, ends)), value=round_half_up(rows["value"], decimals)
    )
