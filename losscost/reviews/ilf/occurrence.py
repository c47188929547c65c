"""Per-occurrence factors."""

import numpy as np

from losscost.formulas import first_of, r0, r2
from losscost.reviews.ilf.expense import ALAE, ULAE
from losscost.reviews.ilf.inputs import BY_LIMIT, CURRENT_OCCURRENCE_FACTORS, LIMIT_WEIGHTS
from losscost.reviews.ilf.risk_load import RISK_PRICE, RISKS, risk_load, ulae_ratio
from losscost.reviews.ilf.scope import LIMIT, TABLE, own, table_names
from losscost.reviews.ilf.selections import selected_factors
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.severity import LIMITED_MOMENTS, moment, occurrence_limits
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

OCCURRENCE_FACTORS = Table(
    "occurrence_factors",
    "The cost of one occurrence at each limit, and the factor for a policy with no aggregate limit.",
    BY_LIMIT,
    (
        Column("limited_average_severity", "dollars", "Average indemnity within the limit."),
        Column("alae", "dollars", "Allocated expense."),
        Column("ulae", "dollars", "Unallocated expense on those two."),
        Column("process_risk_load", "dollars", "For chance."),
        Column("parameter_risk_load", "dollars", "For error in the estimates."),
        Column("cost", "dollars", "The sum of the five."),
        Column("factor_without_risk_load", "factor", "From the first three alone.", 2, optional=True),
        Column("indicated_factor", "factor", "The cost over that at the basic limit.", 2, optional=True),
        Column("selected_factor", "factor", "The selection, or the indication, or else the current one.", 2),
    ),
)


@step(
    "indication",
    reads=[LIMITED_MOMENTS, ALAE, ULAE, RISKS, RISK_PRICE, LIMIT_WEIGHTS, CURRENT_OCCURRENCE_FACTORS],
    writes=[OCCURRENCE_FACTORS],
)
def indicate_occurrence_factors(work: IlfWork) -> None:
    """An occurrence costs its limited indemnity, allocated and unallocated expense and two risk loads, each
    in whole dollars. A factor is that cost at a limit over the cost at the basic limit."""
    priced, current = table_names(work[RISKS]), own(work, CURRENT_OCCURRENCE_FACTORS)
    kept = current.without(ilf_table=priced).distinct(*LIMIT)
    sheet = work.sheet(OCCURRENCE_FACTORS, *occurrence_limits(work, priced), kept)

    rows = sheet.where(ilf_table=priced)
    rows["limited_average_severity"] = r0(moment(work, rows))
    rows["alae"] = rows.lookup(work[ALAE], "alae_per_occurrence")
    losses = rows["limited_average_severity"] + rows["alae"]
    rows["ulae"] = r0(ulae_ratio(work, rows) * losses)
    for risk in ("process", "parameter"):
        rows[f"{risk}_risk_load"] = r0(risk_load(work, rows, risk))
    rows["cost"] = losses + rows["ulae"] + rows["process_risk_load"] + rows["parameter_risk_load"]

    basic, expected = rows.group(rows, *TABLE, limit=work.settings.limits.basic), losses + rows["ulae"]
    rows["factor_without_risk_load"] = r2(expected / basic.sum(expected))
    rows["indicated_factor"] = r2(rows["cost"] / basic.sum(rows["cost"]))
    sheet["selected_factor"] = first_of(
        selected_factors(work, sheet), sheet["indicated_factor"], sheet.lookup(current, "current_factor")
    )
    lower = sheet.group(sheet, *TABLE).having("limit", np.less, sheet.key("limit"))
    if falling := sheet.where(sheet["selected_factor"] < lower.largest(sheet["selected_factor"])):
        work.warn(f"A selected factor is below that of a lower limit: {', '.join(falling.names())}.")
