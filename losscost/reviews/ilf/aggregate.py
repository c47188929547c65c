"""The cost of an occurrence on a policy that also has an aggregate limit."""

import numpy as np

from losscost.formulas import stated
from losscost.methods.aggregate_limits import MixedNegativeBinomial, aggregate_ratios
from losscost.reviews.common.keys import MULTISTATE, REGION
from losscost.reviews.ilf.expense import ALAE, ULAE
from losscost.reviews.ilf.inputs import BY_CELL, COMPONENT, CURRENT_AGGREGATE_FACTORS, FREQUENCY_PARAMETERS
from losscost.reviews.ilf.risk_load import RISK_PRICE, RISKS, risk_load, ulae_ratio
from losscost.reviews.ilf.scope import CELL, TABLE, WEIGHT_TOLERANCE, by_table, own, table_names
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.severity import LIMITED_MOMENTS, SEVERITY_PARAMETERS, curve_of, moment
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

FREQUENCY = Table(
    "frequency",
    "A policy's mean number of occurrences in a year. The row `all` is the mixture's.",
    (REGION, COMPONENT.or_all()),
    (Column("mean", "number", "r / beta.", 3),),
)
AGGREGATE_COSTS = Table(
    "aggregate_costs",
    "The cost of one occurrence under an occurrence limit and an aggregate limit.",
    BY_CELL,
    (
        Column("aggregate_ratio", "ratio", "The share of indemnity that the aggregate limit leaves.", 6),
        Column("indemnity", "dollars", "That share of the limited average severity.", 2),
        Column("expense", "dollars", "Allocated expense, and unallocated expense on both.", 2),
        Column("risk_load", "dollars", "That share of the two risk loads.", 2),
        Column("cost", "dollars", "The sum of the three.", 2),
    ),
)


def _components(work: IlfWork) -> Rows:
    """The region's frequency parameters, or else the multistate ones."""
    rows = own(work, FREQUENCY_PARAMETERS) or work[FREQUENCY_PARAMETERS].where(region=MULTISTATE)
    if not rows:
        cause = f"it has no rows for {work.settings.region} or for {MULTISTATE}. Add them."
        raise work.error(FREQUENCY_PARAMETERS, cause)
    if abs((total := rows.key("weight").sum()) - 1) > WEIGHT_TOLERANCE:
        raise work.error(rows, f"the weights total {total:g}, and should total 1.")
    return rows


@step(
    "manual",
    reads=[
        FREQUENCY_PARAMETERS,
        CURRENT_AGGREGATE_FACTORS,
        SEVERITY_PARAMETERS,
        LIMITED_MOMENTS,
        ALAE,
        ULAE,
        RISKS,
        RISK_PRICE,
    ],
    writes=[FREQUENCY, AGGREGATE_COSTS],
)
def apply_aggregate_limits(work: IlfWork) -> None:
    """An aggregate limit caps a policy's indemnity for the year. The distributions of the number and the size
    of occurrences give the share of indemnity that it leaves. Risk load falls by the same share, and
    allocated expense does not fall."""
    parts, keys = _components(work), FREQUENCY.key_names
    means = work.sheet(FREQUENCY, parts.distinct(*keys), parts.labelled(component=ALL).distinct(*keys))
    each, mixture = means.without(component=ALL), means.where(component=ALL)
    each["mean"] = each.lookup(parts, "r") / each.lookup(parts, "beta")
    mixture["mean"] = mixture.group(each).mean(each["mean"], each.lookup(parts, "weight"))
    frequency = MixedNegativeBinomial(*(parts.key(name) for name in ("weight", "r", "beta")))

    limits, curves = work.settings.limits, work[SEVERITY_PARAMETERS]
    cells = own(work, CURRENT_AGGREGATE_FACTORS).where(ilf_table=table_names(work[RISKS]))
    basic = by_table(work, table_names(cells), limit=[limits.basic], aggregate_limit=[limits.basic_aggregate])
    sheet = work.sheet(AGGREGATE_COSTS, cells.distinct(*CELL), basic)
    ratios = np.zeros(len(sheet))
    for name, limit in sheet.distinct("ilf_table", "limit").to_numpy():
        line, curve = sheet.has(ilf_table=name, limit=limit), curve_of(curves.where(ilf_table=name))
        aggregates = sheet.key("aggregate_limit")[line]
        ratios[line] = aggregate_ratios(curve.limited_average_severity, frequency, limit, aggregates)
    sheet["aggregate_ratio"] = stated(
        ratios,
        "from the distribution of a policy's yearly total, by Fourier transform",
        *(sheet.group(curves, *TABLE).terms(curves[name]) for name in ("mean", "weight")),
        *(sheet.group(parts).terms(parts[name]) for name in ("weight", "r", "beta")),
    )

    ratio, alae = sheet["aggregate_ratio"], sheet.lookup(work[ALAE], "alae_per_occurrence")
    sheet["indemnity"] = ratio * moment(work, sheet)
    sheet["expense"] = alae + ulae_ratio(work, sheet) * (sheet["indemnity"] + alae)
    sheet["risk_load"] = ratio * (risk_load(work, sheet, "process") + risk_load(work, sheet, "parameter"))
    sheet["cost"] = sheet["indemnity"] + sheet["expense"] + sheet["risk_load"]
