"""Trend: exponential fits, trend periods and trend factors."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.averages import largest, mean, smallest, total


@dataclass(frozen=True)
class Line:
    """A least-squares line. `r_squared` is missing for a flat series."""

    slope: Floats
    intercept: Floats
    r_squared: Floats


@dataclass(frozen=True)
class ExponentialFit:
    """A least-squares line through the logarithms of a series."""

    annual_change: Floats
    fitted: Floats
    r_squared: Floats


def fit_line(values: ArrayLike, times: ArrayLike) -> Line:
    """Ordinary least squares along the last axis, skipping missing values."""
    y = as_floats(values)
    x = np.where(np.isnan(y), np.nan, as_floats(times))
    dx = x - mean(x)[..., None]
    dy = np.where((largest(y) == smallest(y))[..., None], 0 * y, y - mean(y)[..., None])
    slope = divide(total(dx * dy), total(dx * dx))
    return Line(slope, mean(y) - slope * mean(x), divide(slope * total(dx * dy), total(dy * dy)))


def fit_exponential(values: ArrayLike, years: ArrayLike) -> ExponentialFit:
    """Fit a constant annual change to positive values at the given times, in years."""
    values = as_floats(values)
    if np.any(values <= 0):
        raise ValueError("an exponential fit needs positive values")
    line = fit_line(np.log(values), years)
    fitted = fitted_value(line.intercept[..., None], line.slope[..., None], years)
    return ExponentialFit(annual_change(line.slope), fitted, line.r_squared)


def annual_change(slope: ArrayLike) -> Floats:
    """The yearly change that a slope of logarithms stands for."""
    return np.exp(as_floats(slope)) - 1


def fitted_value(intercept: ArrayLike, slope: ArrayLike, years: ArrayLike) -> Floats:
    """The value on a line through logarithms."""
    return np.exp(as_floats(intercept) + as_floats(slope) * as_floats(years))


def trend_factor(annual_trend: ArrayLike, years: ArrayLike) -> Floats:
    """An annual trend compounded over a period."""
    return (1 + as_floats(annual_trend)) ** as_floats(years)


def years_between(start: date, end: date, *, whole_months: bool = False) -> float:
    """Months / 12. Day d counts as (d - 1) / the days of its month, unless only whole months count."""
    months = 12 * (end.year - start.year) + end.month - start.month
    if whole_months:
        return months / 12
    start_day, end_day = ((day.day - 1) / monthrange(day.year, day.month)[1] for day in (start, end))
    return (months + end_day - start_day) / 12


def add_months(day: date, months: int) -> date:
    """The same day so many months on, or that month's last day if it is shorter."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
