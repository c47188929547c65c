"""Severity trend."""

import numpy as np
import pandas as pd

from losscost.formulas import is_missing, only_if, stated
from losscost.methods.trend import annual_change
from losscost.reviews.common.keys import ACCIDENT_YEAR, REGION
from losscost.reviews.common.trend_fits import LINE_COLUMNS, POINT_COLUMNS, fit_exponentials
from losscost.reviews.ilf.development import ULTIMATES, ultimate
from losscost.reviews.ilf.inputs import TRIANGLES
from losscost.reviews.ilf.scope import neither
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_MEASURES = {"basic": "paid_basic", "total": "paid"}
_SERIES = (REGION, Column("limit_basis", "code", "At the basic limit, or as paid.", levels=tuple(_MEASURES)))
_FIT = (*_SERIES, Column("years", "integer", "Latest accident years in the fit."))

PAID_SEVERITIES = Table(
    "paid_severities",
    "The average size of a paid occurrence, for all states and tables together.",
    (*_SERIES, ACCIDENT_YEAR),
    (Column("average_severity", "dollars", "Developed indemnity over developed occurrences."),),
)
TREND_FITTED_VALUES = Table(
    "trend_fitted_values",
    "The points of each exponential fit.",
    (*_FIT, ACCIDENT_YEAR),
    (
        Column("average_severity", "dollars", "The observed severity."),
        *POINT_COLUMNS,
        Column("fitted_severity", "dollars", "The severity on the fitted curve."),
    ),
)
SEVERITY_TREND = Table(
    "severity_trend",
    "Exponential fits to the latest severities.",
    _FIT,
    (
        *LINE_COLUMNS,
        Column("indicated_trend", "change", "The fitted change in a year.", 3),
        Column("r_squared", "ratio", "Of the regression on logarithms; empty for a flat series.", 4),
    ),
)
TREND_PERIOD = Table(
    "trend_period",
    "The date to which sizes are trended, and the trend.",
    (REGION,),
    (
        Column("average_accident_date", "date", "Of the policies that the factors will price."),
        Column("selected_trend", "change", "The annual trend.", 3),
    ),
)


@step("trend", reads=[ULTIMATES], writes=[PAID_SEVERITIES])
def measure_paid_severities(work: IlfWork) -> None:
    """Developed indemnity over the developed number of occurrences is the average severity of each accident
    year, at the basic limit and at the limits bought."""
    if not work.supplied(TRIANGLES) and not work.given(PAID_SEVERITIES):
        raise neither(work, PAID_SEVERITIES, TRIANGLES)
    amounts = work[ULTIMATES].where(ilf_table=ALL, measure=list(_MEASURES.values()))
    amounts = amounts.labelled(limit_basis=np.where(amounts.has(measure="paid"), "total", "basic"))
    counted = amounts.where((ultimate(work, amounts, "paid_occurrences") > 0) & (amounts["ultimate"] > 0))
    sheet = work.sheet(PAID_SEVERITIES, counted.distinct(*PAID_SEVERITIES.key_names), given_rows=True)
    years = sheet.labelled(ilf_table=ALL)
    amount = ultimate(work, years, np.where(sheet.has(limit_basis="total"), "paid", "paid_basic"))
    sheet["average_severity"] = only_if(amount > 0, amount / ultimate(work, years, "paid_occurrences"))
    given = work.given(PAID_SEVERITIES)
    if bad := given.where(given["average_severity"] <= 0):
        raise work.error(bad, "a severity must be above 0. Mend it, or take out the row.")


def _latest_years(severities: Rows, lengths: list[int]) -> pd.DataFrame:
    """The points of each fit. A fit that lacks a year has none."""
    points = []
    for series, rows in severities.distinct(*PAID_SEVERITIES.key_names).groupby(["region", "limit_basis"]):
        known = set(rows["accident_year"])
        for length in lengths:
            years = range(max(known) - length + 1, max(known) + 1)
            if known.issuperset(years):
                points += [(*series, length, year) for year in years]
    return pd.DataFrame(points, columns=TREND_FITTED_VALUES.key_names)


@step("trend", reads=[PAID_SEVERITIES], writes=[TREND_FITTED_VALUES, SEVERITY_TREND, TREND_PERIOD])
def fit_severity_trend(work: IlfWork) -> None:
    """A constant annual change is fitted to the latest severities. The fits only inform the selected trend,
    which carries each occurrence to the average accident date. Given severity parameters are at that date
    already, so the trend does not move them."""
    settings, severities = work.settings, work[PAID_SEVERITIES]
    known = severities.where(~is_missing(severities["average_severity"]))
    points = work.sheet(TREND_FITTED_VALUES, _latest_years(known, settings.trend.fit_years))
    points["average_severity"] = points.lookup(severities, "average_severity")
    fits = work.sheet(SEVERITY_TREND, points.distinct(*SEVERITY_TREND.key_names))
    fits["r_squared"], points["fitted_severity"] = fit_exponentials(
        points, fits, "average_severity", points.key("accident_year")
    )
    fits["indicated_trend"] = annual_change(fits["slope"])
    if skipped := sorted(set(settings.trend.fit_years) - set(fits.key("years"))):
        work.note(f"The fit of {', '.join(map(str, skipped))} years lacks a year, and is skipped.")

    period = work.sheet(TREND_PERIOD, cross(region=[settings.region]))
    period["average_accident_date"] = stated(
        settings.average_accident_date.isoformat(),
        "so many months after the assumed effective date",
        work.setting("trend.months_to_average_accident"),
    )
    period["selected_trend"] = work.setting("trend.selected")
    if period.given:
        raise work.error(work.given(TREND_PERIOD), "set these under [trend] in review.toml instead.")
