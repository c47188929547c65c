"""Credibility by claim count."""

import numpy as np

from losscost.formulas import Operand
from losscost.methods.credibility import claims_for_buhlmann, claims_for_square_root, square_root_credibility
from losscost.methods.rounding import step_below
from losscost.reviews.auto.inputs import CURRENT_LOSS_COSTS, reviewed
from losscost.reviews.auto.keys import COVERAGE, LOSS_TYPE, SEGMENT
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

FULL_STANDARD = "credibility.{segment}.{coverage}.full"

_PERCENT = Column("credibility_percent", "integer", "Credibility, in percent.")
_CLAIMS = (
    Column("min_claims", "count", "The fewest claims that earn it."),
    Column("max_claims", "count", "The most claims that earn no more."),
)
CREDIBILITY_TABLE = Table(
    "credibility_table",
    "Claims needed for each credibility of experience.",
    (SEGMENT, COVERAGE, _PERCENT),
    _CLAIMS,
)
TREND_CREDIBILITY_TABLE = Table(
    "trend_credibility_table", "Claims needed for each credibility of trend.", (LOSS_TYPE, _PERCENT), _CLAIMS
)


def claim_credibility(work: AutoWork, rows: Rows) -> Operand:
    """Square-root credibility of `rows["claims"]`, down to a whole step."""
    earned = square_root_credibility(rows["claims"], work.required_setting(FULL_STANDARD, rows))
    return step_below(earned, work.settings.credibility.step)


@step("credibility", reads=[CURRENT_LOSS_COSTS], writes=[CREDIBILITY_TABLE, TREND_CREDIBILITY_TABLE])
def tabulate_credibility(work: AutoWork) -> None:
    """Experience earns the square root of its claims over the full standard, down to a whole step. A state's
    severity trend earns claims / (claims + K), to the nearest step."""
    size = round(100 * work.settings.credibility.step)
    percents = range(0, 101, size)
    coverages = reviewed(work).distinct("segment", "coverage")
    experience = work.sheet(CREDIBILITY_TABLE, cross(coverages, credibility_percent=percents))
    standard = work.required_setting(FULL_STANDARD, experience)
    experience["min_claims"] = claims_for_square_root(experience.key("credibility_percent") / 100, standard)

    loss_types = list(work.settings.trend.credibility_k)
    trend = work.sheet(TREND_CREDIBILITY_TABLE, cross(loss_type=loss_types, credibility_percent=percents))
    edge = np.maximum(0, trend.key("credibility_percent") - size / 2) / 100
    trend["min_claims"] = claims_for_buhlmann(edge, work.setting("trend.credibility_k.{loss_type}", trend))
    for sheet in (experience, trend):
        above = sheet.key("credibility_percent") + size
        sheet["max_claims"] = sheet.lookup(sheet, "min_claims", credibility_percent=above) - 1
