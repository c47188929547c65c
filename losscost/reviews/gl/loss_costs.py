"""What today's loss costs would raise on the experience years' exposures, at future prices."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, r0, r3, where
from losscost.reviews.common.keys import ACCIDENT_YEAR, MULTISTATE, REGION, TYPE_OF_POLICY
from losscost.reviews.gl.development_tables import DEVELOPMENT, premium_to_ultimate
from losscost.reviews.gl.inputs import (
    AGGREGATE,
    AGGREGATE_LOSS_COSTS,
    IMPLICIT_PACKAGE_FACTORS,
    PRICE_INDICES,
    TRIANGLES,
)
from losscost.reviews.gl.keys import EXPOSURE_BASE, LOCAL_PRODUCTS, MONOLINE, SEGMENT
from losscost.reviews.gl.scope import by_indication, counted
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.trend import EXPOSURE_TREND, TREND_PERIODS, exposure_trend_factor
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_POLICY_FORM = Column(
    "policy_form", "code", "`monoline`, or `multiline` for all packages.", levels=("monoline", "multiline")
)
_FACTORS = (
    Column("exposure_development", "ratio", "For audits still to come.", 3),
    Column("exposure_trend", "ratio", "For the growth of sales and payroll with prices.", 3),
    Column("package_factor", "ratio", "The implicit package factor in force.", 3),
)
_FORM_YEAR = ("region", "segment", "policy_form", "accident_year")

LOSS_COST_FACTORS = Table(
    "loss_cost_factors",
    "The factors of each type of policy and exposure base, before they are averaged.",
    (SEGMENT, _POLICY_FORM, ACCIDENT_YEAR, REGION, TYPE_OF_POLICY, EXPOSURE_BASE),
    (AGGREGATE, *_FACTORS),
)
AVERAGE_FACTORS = Table(
    "average_factors",
    "Those factors, weighted by aggregate loss costs.",
    (REGION, SEGMENT, _POLICY_FORM, ACCIDENT_YEAR),
    (AGGREGATE, *_FACTORS),
)
TRENDED_LOSS_COSTS = Table(
    "trended_loss_costs",
    "Aggregate loss costs at current level.",
    AVERAGE_FACTORS.keys,
    (AGGREGATE, *_FACTORS, Column("trended_aggregate_loss_cost", "dollars", "The product of the four.")),
)


def _by_form(rows: Rows) -> Rows:
    return rows.labelled(policy_form=np.where(rows.has(type_of_policy=MONOLINE), "monoline", "multiline"))


@step(
    "indication",
    reads=[AGGREGATE_LOSS_COSTS, DEVELOPMENT, EXPOSURE_TREND, TREND_PERIODS, IMPLICIT_PACKAGE_FACTORS],
    writes=[LOSS_COST_FACTORS, AVERAGE_FACTORS],
)
def average_exposure_factors(work: GlWork) -> None:
    """Exposures grow with audits and with prices, and a package policy pays its package factor. Each factor
    is averaged over the types of policy and exposure bases, and for local products over the states."""
    reported = _by_form(counted(work.settings, work[AGGREGATE_LOSS_COSTS], "aggregate_loss_cost"))
    rows = work.sheet(LOSS_COST_FACTORS, reported.distinct(*LOSS_COST_FACTORS.key_names))
    rows["aggregate_loss_cost"] = rows.lookup(reported, "aggregate_loss_cost")
    rows["exposure_development"] = premium_to_ultimate(work, rows)
    rows["exposure_trend"] = exposure_trend_factor(work, rows)
    rows["package_factor"] = _package_factor(work, rows)

    members = by_indication(rows.where(rows.key("aggregate_loss_cost") != 0))
    amounts = members["aggregate_loss_cost"]
    has_volume = np.abs(members.group(members, *_FORM_YEAR).sum(amounts).values) > 1e-6
    averages = work.sheet(AVERAGE_FACTORS, members.where(has_volume).distinct(*_FORM_YEAR))
    form = averages.group(members, *_FORM_YEAR)
    averages["aggregate_loss_cost"] = form.sum(amounts)
    # Without its states, local products' multistate triangle is only a stand-in for their mean.
    pooled = averages.has(segment=LOCAL_PRODUCTS) & rows.has(segment=LOCAL_PRODUCTS, region=MULTISTATE).any()
    for column in _FACTORS:
        factor, given = members[column.name], averages.is_given(column.name)
        mean = only_if(form.complete(factor) & ~(pooled & given), r3(form.mean(factor, amounts)))
        if column.name == "package_factor":
            for region, segment in (
                averages.where(is_missing(mean) & ~given).distinct("region", "segment").to_numpy()
            ):
                work.warn(
                    f"The packages of {region} {segment} are not by type of policy, so their factor is 1."
                )
            mean = first_of(mean, only_if(~given, 1.0))
        averages[column.name] = mean
    _require_factors(work, averages, rows, reported)


def _package_factor(work: GlWork, rows: Rows) -> Formula:
    """1 for a type of policy that has none, and missing for all packages together."""
    region = np.where(rows.has(segment="products"), MULTISTATE, rows.key("region"))
    factor = rows.lookup(work[IMPLICIT_PACKAGE_FACTORS], "factor", region=region)
    one_type = np.array([code.isdigit() for code in rows.key("type_of_policy")], dtype=bool)
    return where(rows.has(type_of_policy=MONOLINE), 1.0, first_of(factor, only_if(one_type, 1.0)))


def _require_factors(work: GlWork, averages: Sheet, rows: Rows, reported: Rows) -> None:
    mends = {
        "exposure_development": f"there is no multistate premium triangle. Add it to {TRIANGLES.path}",
        "exposure_trend": f"the exposure base is not a series of {PRICE_INDICES.path}. Add the series",
    }
    for column, mend in mends.items():
        needed = is_missing(by_indication(rows).lookup(averages, column)) & (
            by_indication(rows).find(averages) >= 0
        )
        if lacking := rows.where(needed & is_missing(rows[column])):
            place = reported.where(reported.find(lacking) >= 0)
            raise work.error(place, f"{mend}, or put {column} in given/average_factors.csv.")


@step("indication", reads=[AVERAGE_FACTORS], writes=[TRENDED_LOSS_COSTS])
def trend_loss_costs(work: GlWork) -> None:
    """Aggregate loss costs times the three average factors are the money that today's manual would raise for
    the losses of those exposures, at future prices."""
    averages = work[AVERAGE_FACTORS]
    layout = averages.distinct(*_FORM_YEAR)
    sheet = work.sheet(TRENDED_LOSS_COSTS, layout, layout.assign(policy_form=ALL))
    forms, totals = sheet.without(policy_form=ALL), sheet.where(policy_form=ALL)
    for column in AVERAGE_FACTORS.columns:
        forms[column.name] = forms.lookup(averages, column.name)
    developed = forms["aggregate_loss_cost"] * forms["exposure_development"]
    forms["trended_aggregate_loss_cost"] = r0(developed * forms["exposure_trend"] * forms["package_factor"])
    both = totals.group(forms, "region", "segment", "accident_year")
    for name in ("aggregate_loss_cost", "trended_aggregate_loss_cost"):
        totals[name] = both.sum(forms[name])
