"""The factors of the overall indication, for each of the years behind the relativities."""

import numpy as np

from losscost.formulas import first_of, is_missing, only_if, where
from losscost.reviews.common.keys import ACCIDENT_YEAR, REGION
from losscost.reviews.gl.alae import ALAE_DEVELOPMENT, alae_tail, remaining_ratio
from losscost.reviews.gl.development_tables import DEVELOPMENT, premium_to_ultimate, to_ultimate
from losscost.reviews.gl.expense import ULAE, ulae_factor
from losscost.reviews.gl.inputs import LOSSES, PRICE_INDICES, TRIANGLES
from losscost.reviews.gl.keys import BASE_INDEMNITY, EXPOSURE_BASE, INCURRED_INDEMNITY, SEGMENT, by_segment
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.sums import CELL_EXPOSURES, CELL_LOSSES, CLASS_EXPOSURES, CLASS_LOSSES
from losscost.reviews.gl.trend import (
    EXPOSURE_TREND,
    LOSS_TREND,
    TREND_PERIODS,
    exposure_trend_factor,
    require_loss_trend,
    year_quarters,
)
from losscost.reviews.gl.ultimates import ULTIMATES
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

EXPOSURE_FACTORS = Table(
    "exposure_factors",
    "What brings the aggregate loss costs of a cell or a class to future prices.",
    (REGION, SEGMENT, EXPOSURE_BASE, ACCIDENT_YEAR),
    (
        Column("exposure_development", "ratio", "For audits still to come.", 3),
        Column("exposure_trend", "ratio", "For the growth of sales and payroll with prices.", 3),
    ),
)
LOSS_FACTORS = Table(
    "loss_factors",
    "What brings the losses of a cell or a class to final settlement and future prices.",
    LOSSES.keys,
    (
        Column("development_factor", "ratio", "Of basic limit indemnity, to ultimate.", 3),
        Column("alae_to_come", "ratio", "Per dollar of reported indemnity at the ALAE limit.", 3),
        Column("tail_factor", "ratio", "Of ALAE, from the horizon to ultimate.", 3),
        Column("loading", "ratio", "The ULAE, severity and frequency factors together.", 3),
    ),
)


def relativity_years(work: GlWork, table: Table) -> Rows:
    """The rows of a table of sums that the relativities use."""
    settings = work.settings
    years = settings.latest_years(settings.relativities.years)
    return work[table].where(segment=settings.developed, accident_year=years)


@step(
    "trend",
    reads=[CELL_EXPOSURES, CLASS_EXPOSURES, DEVELOPMENT, EXPOSURE_TREND, TREND_PERIODS],
    writes=[EXPOSURE_FACTORS],
)
def tabulate_exposure_factors(work: GlWork) -> None:
    """Where cells and classes are built from records, each exposure takes the audit development and the price
    trend of its own accident year, as in the overall indication."""
    sums = (relativity_years(work, table) for table in (CELL_EXPOSURES, CLASS_EXPOSURES))
    sheet = work.sheet(EXPOSURE_FACTORS, *(rows.distinct(*EXPOSURE_FACTORS.key_names) for rows in sums))
    sheet["exposure_development"] = premium_to_ultimate(work, sheet)
    sheet["exposure_trend"] = exposure_trend_factor(work, sheet)
    if lacking := sheet.where(is_missing(sheet["exposure_development"])):
        raise work.error(
            TRIANGLES, f"{lacking.key('segment')[0]} has no multistate premium triangle. Add it."
        )
    if lacking := sheet.where(is_missing(sheet["exposure_trend"])):
        quarter = year_quarters(work.settings, lacking.key("accident_year"))[0]
        raise work.error(
            PRICE_INDICES, f"{lacking.key('exposure_base')[0]} has no value for {quarter}. Add the row."
        )


@step(
    "trend",
    reads=[CELL_LOSSES, CLASS_LOSSES, DEVELOPMENT, ALAE_DEVELOPMENT, ULTIMATES, ULAE, LOSS_TREND],
    writes=[LOSS_FACTORS],
)
def tabulate_loss_factors(work: GlWork) -> None:
    """Where cells and classes are built from records, each loss takes the development, expense and trend of
    its own accident year, as in the overall indication."""
    sums = (relativity_years(work, table) for table in (CELL_LOSSES, CLASS_LOSSES))
    sheet = work.sheet(LOSS_FACTORS, *(rows.distinct(*LOSS_FACTORS.key_names) for rows in sums))
    rows = by_segment(sheet)
    require_loss_trend(work, rows)

    # A factor that was selected for the indication holds here too.
    selected = sheet.lookup(work[ULTIMATES], "development_factor")
    sheet["development_factor"] = first_of(selected, to_ultimate(work, sheet, INCURRED_INDEMNITY))
    base = first_of(sheet.lookup(work[ULTIMATES], "base_factor"), to_ultimate(work, sheet, BASE_INDEMNITY))
    no_alae = sheet.has(loss_type="med_pay")
    sheet["alae_to_come"] = first_of(only_if(no_alae, 0.0), base * remaining_ratio(work, sheet))
    sheet["tail_factor"] = where(no_alae, 1.0, alae_tail(work, sheet))
    severity, frequency = (
        rows.lookup(work[LOSS_TREND], f"{name}_factor") for name in ("severity", "frequency")
    )
    sheet["loading"] = ulae_factor(work, sheet) * severity * frequency
    incomplete = np.logical_or.reduce([is_missing(sheet[column.name]) for column in LOSS_FACTORS.columns])
    if lacking := sheet.where(incomplete):
        raise work.error(
            TRIANGLES,
            f"{lacking.names()[0]} needs multistate triangles of {INCURRED_INDEMNITY}, {BASE_INDEMNITY} and "
            "incurred_alae. Add them.",
        )
