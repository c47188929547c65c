"""Carrying losses and exposures to the time when the new loss costs will be in use."""

from datetime import date, timedelta

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r3, stated, where
from losscost.methods.rounding import round_half_up
from losscost.methods.trend import add_months, trend_factor, years_between
from losscost.reviews.common.keys import ACCIDENT_YEAR
from losscost.reviews.gl.inputs import INDEX_WEIGHTS, PRICE_INDICES, SERIES
from losscost.reviews.gl.keys import LOSS_TYPE, NO_BASE, PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlSettings, GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

TREND_PERIODS = Table(
    "trend_periods",
    "How far each accident year is carried.",
    (SEGMENT, ACCIDENT_YEAR),
    (Column("years", "years", "From the middle of the year to one year after the effective date.", 3),),
)
EXPOSURE_TREND = Table(
    "exposure_trend",
    "Growth of the prices in which sales and payroll are measured.",
    (SERIES, ACCIDENT_YEAR),
    (
        Column("index", "number", "The index for the accident year.", 3),
        Column("future_index", "number", "The forecast for the year in which the loss costs apply.", 3),
        Column("years", "years", "From the one to the other.", 2),
        Column("index_change", "ratio", "The forecast over the year's index.", 3),
        Column("annual_trend", "change", "That change in a year; for a blend, its components' mean.", 3),
    ),
)
LOSS_TREND = Table(
    "loss_trend",
    "The selected trends over each trend period.",
    (SEGMENT, LOSS_TYPE, ACCIDENT_YEAR),
    (
        Column("severity_trend", "change", "Selected annual change in the cost of an occurrence.", 3),
        Column("severity_factor", "factor", "That over the trend period.", 3),
        Column("frequency_trend", "change", "Selected annual change in their number.", 3),
        Column("frequency_factor", "factor", "That over the trend period.", 3),
    ),
)


@step("trend", reads=[], writes=[TREND_PERIODS])
def measure_trend_periods(work: GlWork) -> None:
    """A year's accidents centre on its middle. The new loss costs serve policies that are written over a year
    and last a year, whose accidents centre twelve months after the effective date."""
    settings = work.settings
    sheet = work.sheet(TREND_PERIODS, cross(segment=settings.reviewed, accident_year=settings.factor_years))
    years = []
    for segment, year in zip(sheet.key("segment"), sheet.key("accident_year").tolist(), strict=True):
        effective = settings.effective_date if segment in PREMISES else _multistate_date(settings)
        years.append(years_between(settings.year_middle(year), add_months(effective, 12), whole_months=True))
    if min(years) <= 0:
        raise work.error(None, "an effective date is before the experience. Move it, or evaluation_date.")
    sheet["years"] = stated(years, "whole months from mid-year to a year after the effective date / 12")


def _multistate_date(settings: GlSettings) -> date:
    return settings.indication.multistate_effective_date


def quarter_centred_on(day: date) -> date:
    """The end of the quarter whose four-quarter average is centred nearest to a day."""
    january = date(day.year, 1, 1)
    quarters = int(round_half_up(4 * years_between(january, day)))
    return add_months(january, 3 * quarters + 6) - timedelta(days=1)


def year_quarters(settings: GlSettings, years: np.ndarray) -> list[date]:
    """The quarter whose index stands for each accident year: its last, for a calendar year."""
    return [quarter_centred_on(settings.year_middle(year)) for year in years.tolist()]


@step("trend", reads=[PRICE_INDICES, INDEX_WEIGHTS], writes=[EXPOSURE_TREND])
def trend_exposures(work: GlWork) -> None:
    """Sales and payroll grow with prices, so loss costs that are charged on them raise more money by
    themselves. Each price index gives an annual rate from the accident year to its forecast. A blend takes
    the weighted mean of its components' rates from the oldest experience year."""
    settings, indices, weights = work.settings, work[PRICE_INDICES], work[INDEX_WEIGHTS]
    blends = sorted(set(weights.key("series")))
    names = sorted({*indices.key("series"), *weights.key("component"), *blends})
    sheet = work.sheet(
        EXPOSURE_TREND, cross(series=names, accident_year=settings.factor_years), given_rows=True
    )

    rows = sheet.without(series=blends)
    starts = year_quarters(settings, rows.key("accident_year"))
    end = quarter_centred_on(add_months(_multistate_date(settings), 12))
    rows["index"] = rows.lookup(indices, "value", period_end=np.array(list(map(str, starts)), dtype=object))
    rows["future_index"] = rows.lookup(indices, "value", period_end=str(end))
    spans = np.array([years_between(start, end, whole_months=True) for start in starts], dtype=float)
    rows["years"] = stated(spans, f"whole months to {end} / 12")
    rows["index_change"] = r3(rows["future_index"] / rows["index"])
    rows["annual_trend"] = r3((rows["future_index"] / rows["index"]) ** (1 / rows["years"]) - 1)
    for row in np.flatnonzero(
        is_missing(rows["annual_trend"]) & rows.has(accident_year=settings.years)
    ).tolist():
        if spans[row] <= 0:
            raise work.error(None, "indication.multistate_effective_date is before the experience. Move it.")
        quarter = starts[row] if rows["index"].lacks(row) else end
        raise work.error(PRICE_INDICES, f"{rows.key('series')[row]} has no value for {quarter}. Add the row.")

    if nested := weights.where(component=blends):
        raise work.error(nested, "the component is itself a blend. List its own components instead.")
    oldest = weights.lookup(
        rows, "annual_trend", series=weights.key("component"), accident_year=settings.years[0]
    )
    blended = sheet.where(series=blends)
    blended["annual_trend"] = r3(blended.group(weights, "series").mean(oldest, weights["weight"]))
    if weightless := blended.where(is_missing(blended["annual_trend"])):
        raise work.error(INDEX_WEIGHTS, f"the weights of {weightless.key('series')[0]} total 0. Mend them.")


def exposure_trend_factor(work: GlWork, rows: Rows) -> Formula:
    """For rows with a segment, an exposure base and a year. It is missing where the series has no trend."""
    annual = rows.lookup(work[EXPOSURE_TREND], "annual_trend", series=rows.key("exposure_base"))
    factor = trend_factor(annual, rows.lookup(work[TREND_PERIODS], "years"))
    return where(rows.has(exposure_base=NO_BASE), 1.0, factor)


@step("trend", reads=[TREND_PERIODS], writes=[LOSS_TREND])
def trend_losses(work: GlWork) -> None:
    """The selected severity and frequency trends are compounded over each year's trend period. Medical
    payments take the bodily injury trend, as does the rare fringe loss of a products segment that selects
    none."""
    settings = work.settings
    layout = [
        cross(
            segment=[name],
            loss_type=[*segment.severity_trend, "med_pay", *(["fringe"] if name in PRODUCTS else [])],
            accident_year=settings.factor_years,
        )
        for name, segment in settings.segments.items()
    ]
    sheet = work.sheet(LOSS_TREND, *layout)
    years = sheet.lookup(work[TREND_PERIODS], "years")
    rows = sheet.labelled(follows=np.where(sheet.has(loss_type="med_pay"), "bi", sheet.key("loss_type")))
    selected = work.setting("segments.{segment}.severity_trend.{follows}", rows)
    injury = work.setting("segments.{segment}.severity_trend.bi", rows)
    sheet["severity_trend"] = where(is_missing(selected), first_of(selected, injury), selected)
    sheet["severity_factor"] = r3(trend_factor(sheet["severity_trend"], years))
    sheet["frequency_trend"] = work.setting("segments.{segment}.frequency_trend", sheet)
    sheet["frequency_factor"] = r3(trend_factor(sheet["frequency_trend"], years))


def require_loss_trend(work: GlWork, rows: Rows) -> None:
    """These rows have losses, so each needs a selected trend."""
    for segment, loss_type in (
        rows.where(rows.find(work[LOSS_TREND]) < 0).distinct("segment", "loss_type").to_numpy()
    ):
        raise work.error(
            None, f"the setting segments.{segment}.severity_trend.{loss_type} is missing. Add it."
        )
