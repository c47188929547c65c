"""What the paid data shows of the trend in severity, before anything is selected."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from losscost.formulas import is_missing, only_if, r0, r3
from losscost.methods.trend import annual_change
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.trend_fits import LINE_COLUMNS, POINT_COLUMNS, fit_exponentials
from losscost.reviews.gl.development_tables import DEVELOPMENT, to_ultimate
from losscost.reviews.gl.inputs import TRIANGLES
from losscost.reviews.gl.keys import LOSS_TYPE, MIDYEAR, PAID_MEASURES, SEGMENT
from losscost.reviews.gl.settings import GlSettings, GlWork
from losscost.reviews.gl.triangle_layout import valued_cells
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_SHOWN_YEARS = 10
_FEWEST_POINTS = 3
_YEAR_ENDING = Column("year_ending", "date", "Last day of the accident year.")
_FIT = (SEGMENT, LOSS_TYPE, Column("years", "integer", "Years of points in the fit."))
_SEVERITY = Column("severity", "dollars", "Ultimate paid losses per occurrence.")

SEVERITY_EXPERIENCE = Table(
    "severity_experience",
    "Multistate payments and paid occurrences of policies without a deductible, developed to ultimate.",
    (SEGMENT, LOSS_TYPE, _YEAR_ENDING),
    (
        Column(
            "ultimate_paid_losses", "dollars", "Basic limit indemnity and ALAE, each on its own triangle."
        ),
        Column("ultimate_occurrences", "count", "Occurrences with a payment."),
        _SEVERITY,
    ),
)
SEVERITY_FIT = Table(
    "severity_fit",
    "The points of each exponential fit.",
    (*_FIT, _YEAR_ENDING),
    (_SEVERITY, *POINT_COLUMNS, Column("fitted_severity", "dollars", "The value on the fitted curve.")),
)
SEVERITY_TREND = Table(
    "severity_trend",
    "Exponential fits to severity. They inform the selections, and go no further.",
    _FIT,
    (
        *LINE_COLUMNS,
        Column("annual_trend", "change", "The fitted change in a year.", 3),
        Column("r_squared", "ratio", "Of the regression on logarithms; empty for a flat series.", 3),
    ),
)


def _year_ending(settings: GlSettings, year: int, measure: str) -> str:
    after = settings.year_middle(year) if measure.endswith(MIDYEAR) else settings.year_start(year + 1)
    return str(after - timedelta(days=1))


@step("trend", reads=[TRIANGLES, DEVELOPMENT], writes=[SEVERITY_EXPERIENCE])
def measure_severity(work: GlWork) -> None:
    """Severity is measured on payments, which changes in reserving do not move. Paid indemnity, paid ALAE and
    the count of paid occurrences are each developed on their own triangle. Premises and operations also have
    overlapping years that end at mid-year."""
    settings = work.settings
    years = settings.latest_years(max(_SHOWN_YEARS, *settings.trend.severity_fit_years))
    latest = valued_cells(work, diagonals=1).where(
        region=MULTISTATE,
        segment=settings.reviewed,
        deductible_basis="full",
        measure=[measure + ending for measure in PAID_MEASURES for ending in ("", MIDYEAR)],
        accident_year=years,
    )
    pairs = zip(latest.key("accident_year").tolist(), latest.key("measure"), strict=True)
    latest = latest.labelled(
        year_ending=np.array([_year_ending(settings, *pair) for pair in pairs], dtype=object)
    )
    keys = SEVERITY_EXPERIENCE.key_names
    sheet = work.sheet(
        SEVERITY_EXPERIENCE, latest.where(latest.key("value") != 0).distinct(*keys), given_rows=True
    )

    is_count = latest.has(measure=(PAID_MEASURES[-1], PAID_MEASURES[-1] + MIDYEAR))
    for column, rows in (
        ("ultimate_paid_losses", latest.where(~is_count)),
        ("ultimate_occurrences", latest.where(is_count)),
    ):
        developed, group = (
            rows["value"] * to_ultimate(work, rows, rows.key("measure")),
            sheet.group(rows, *keys),
        )
        sheet[column] = only_if(group.complete(developed), group.sum(developed))
    losses, occurrences = sheet["ultimate_paid_losses"], sheet["ultimate_occurrences"]
    sheet["severity"] = only_if((losses.values > 0) & (occurrences.values > 0), r0(losses / occurrences))


def _months(rows: Rows) -> np.ndarray:
    days = map(date.fromisoformat, rows.key("year_ending"))
    return np.array([12 * day.year + day.month for day in days], dtype=np.int64)


@step("trend", reads=[SEVERITY_EXPERIENCE], writes=[SEVERITY_FIT, SEVERITY_TREND])
def fit_severity(work: GlWork) -> None:
    """A constant annual change is fitted to severity over periods of several lengths. The fits inform the
    actuary; only the selected trends reach the indication."""
    experience = work[SEVERITY_EXPERIENCE].where(segment=work.settings.reviewed)
    usable = experience.where(~is_missing(experience["severity"]) & (experience.key("severity") > 0))
    series = ["segment", "loss_type"]
    months = _months(usable)
    before_last = usable.group(usable, *series).largest(months).values - months
    layout: list[pd.DataFrame] = []
    for years in work.settings.trend.severity_fit_years:
        recent = usable.where(before_last < 12 * years)
        enough = recent.where(recent.group(recent, *series).count() >= _FEWEST_POINTS)
        layout.append(enough.distinct(*series, "year_ending").assign(years=years))
    points = work.sheet(SEVERITY_FIT, *layout)
    points["severity"] = points.lookup(usable, "severity")
    fits = work.sheet(SEVERITY_TREND, points.distinct(*SEVERITY_TREND.key_names), given_rows=True)
    r_squared, fitted = fit_exponentials(points, fits, "severity", _months(points) / 12)
    points["fitted_severity"] = r0(fitted)
    fits["annual_trend"] = r3(annual_change(fits["slope"]))
    fits["r_squared"] = r3(r_squared)
