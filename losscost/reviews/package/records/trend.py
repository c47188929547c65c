"""Property trend: the cost of a claim, and the amount of insurance that loss costs are charged on."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r3, stated, where
from losscost.methods.trend import annual_change, trend_factor
from losscost.reviews.common.keys import ACCIDENT_YEAR
from losscost.reviews.common.trend_fits import LINE_COLUMNS, POINT_COLUMNS, fit_exponentials
from losscost.reviews.package.keys import COVERAGE
from losscost.reviews.package.records.development import PROPERTY_DEVELOPMENT, multistate_triangles
from losscost.reviews.package.records.inputs import INSURED_VALUES, MEASURES, PROPERTY_EXPERIENCE, TRIANGLES
from losscost.reviews.package.settings import FITTED_TREND_RANGE, PackageWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_FIT_YEARS, _LEAST_POINTS = 10, 3
_TRENDS = ("loss", "amount_of_insurance")
_TREND = Column(
    "trend", "code", "Of the cost of an occurrence, or of a risk's insured value.", levels=_TRENDS
)

PROPERTY_TREND_POINTS = Table(
    "property_trend_points",
    "The averages that the property trends are fitted to.",
    (COVERAGE, _TREND, ACCIDENT_YEAR),
    (
        Column("average", "dollars", "Developed losses per occurrence, or insured value per risk."),
        *POINT_COLUMNS,
        Column("fitted", "dollars", "On the exponential curve."),
    ),
)
PROPERTY_TRENDS = Table(
    "property_trends",
    "The annual trends of each property coverage.",
    (COVERAGE, _TREND),
    (
        *LINE_COLUMNS,
        Column("r_squared", "ratio", "How well the line fits.", 3),
        Column("indicated_trend", "change", "From the fit.", 3),
        Column("selected_trend", "change", "The selection; or else the fit, within a range; or else 0.", 3),
    ),
)
PROPERTY_FACTORS = Table(
    "property_factors",
    "What brings each accident year to ultimate and to future prices.",
    (COVERAGE, ACCIDENT_YEAR),
    (
        Column("development_factor", "factor", "To ultimate.", 4),
        Column("trend_period", "years", "From the middle of the year to a year after the effective date.", 3),
        Column("loss_factor", "factor", "The loss trend over that period.", 4),
        Column("amount_of_insurance_factor", "factor", "The growth of insured values over it.", 4),
    ),
)


@step(
    "trend",
    reads=[TRIANGLES, PROPERTY_DEVELOPMENT, INSURED_VALUES, PROPERTY_EXPERIENCE],
    writes=[PROPERTY_TREND_POINTS, PROPERTY_TRENDS, PROPERTY_FACTORS],
)
def trend_property(work: PackageWork) -> None:
    """Losses grow with the cost of a claim, and loss costs with insured values. Each trend is selected, or
    fitted to ten years of all states. A trend only shifts weight between years: a factor common to all cells
    leaves the relativities as they are."""
    settings, experience = work.settings, work[PROPERTY_EXPERIENCE]
    trends = work.sheet(PROPERTY_TRENDS, cross(experience.distinct("coverage"), trend=_TRENDS))
    _fit(work, trends)
    selected, fitted = work.setting("property_trend.{coverage}.{trend}", trends), trends["indicated_trend"]
    trends["selected_trend"] = first_of(selected, np.clip(fitted, *FITTED_TREND_RANGE), 0.0)
    unfitted = trends.where(is_missing(selected) & (trends.key("selected_trend") != fitted.values))
    for coverage, trend, used in unfitted.distinct("coverage", "trend", "selected_trend").to_numpy():
        work.note(
            f"{coverage} has too little data for a sound {trend} trend, and takes {used:+.1%}. "
            f"To select one, set property_trend.{coverage}.{trend}."
        )

    years = work.sheet(PROPERTY_FACTORS, experience.distinct("coverage", "accident_year"))
    years["development_factor"] = _to_ultimate(work, years, MEASURES[0])
    periods = [settings.trend_period(year) for year in years.key("accident_year").tolist()]
    years["trend_period"] = stated(periods, "months from the middle of the year to the trend date / 12")
    for trend in _TRENDS:
        annual = years.lookup(trends, "selected_trend", trend=trend)
        years[f"{trend}_factor"] = trend_factor(annual, years["trend_period"])


def _to_ultimate(work: PackageWork, years: Rows, measure: str) -> Formula:
    ages = work.settings.age(years.key("accident_year"))
    return first_of(
        years.lookup(work[PROPERTY_DEVELOPMENT], "factor_to_ultimate", measure=measure, age=ages), 1.0
    )


def _average(work: PackageWork, rows: Rows) -> Formula:
    cells, values = multistate_triangles(work), work[INSURED_VALUES]
    latest = rows.labelled(age=work.settings.age(rows.key("accident_year")))
    losses, counts = (
        latest.group(cells, "coverage", "accident_year", "age", measure=measure).sum(cells["value"])
        * _to_ultimate(work, rows, measure)
        for measure in MEASURES
    )
    insured = rows.lookup(values, "insured_value") / rows.lookup(values, "risk_years")
    return where(rows.has(trend="loss"), losses / counts, insured)


def _fit(work: PackageWork, trends: Sheet) -> None:
    latest, keys = work.settings.evaluation_year, PROPERTY_TRENDS.key_names
    layout = cross(trends.distinct(*keys), accident_year=range(latest - _FIT_YEARS + 1, latest + 1))
    candidates = Sheet(PROPERTY_TREND_POINTS, layout)
    usable = candidates.where(_average(work, candidates).values > 0)
    usable = usable.where(usable.group(usable, *keys).count() >= _LEAST_POINTS)
    points = work.sheet(PROPERTY_TREND_POINTS, usable.distinct(*PROPERTY_TREND_POINTS.key_names))
    points["average"] = _average(work, points)
    trends["r_squared"], points["fitted"] = fit_exponentials(
        points, trends, "average", points.key("accident_year")
    )
    trends["indicated_trend"] = r3(annual_change(trends["slope"]))
