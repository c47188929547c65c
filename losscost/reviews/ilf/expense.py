"""Allocated and unallocated loss adjustment expense."""

import numpy as np

from losscost.formulas import first_of, is_missing, r0, r3, where
from losscost.methods.rounding import round_half_up
from losscost.reviews.common.expense_call import EXPENSE_CALL
from losscost.reviews.common.keys import ACCIDENT_YEAR, CALENDAR_YEAR
from losscost.reviews.ilf.development import ULTIMATES, ultimate
from losscost.reviews.ilf.inputs import BY_TABLE, CURRENT_OCCURRENCE_FACTORS, LIMIT_WEIGHTS, TRIANGLES
from losscost.reviews.ilf.scope import (
    TABLE,
    by_table,
    keep_current,
    neither,
    own,
    own_given,
    reviewed_tables,
    table_names,
)
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.severity import LIMITED_MOMENTS, moment
from losscost.reviews.rows import cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_FEWEST_KEPT = 3
_SEVERITY = Column("total_limits_severity", "dollars", "Average indemnity, at the limits that policies have.")

ALAE_RATIOS = Table(
    "alae_ratios",
    "Allocated expense against indemnity, on settled occurrences.",
    (*BY_TABLE, ACCIDENT_YEAR),
    (
        Column(
            "alae_ratio", "ratio", "Developed expense over developed indemnity; empty if none was paid.", 5
        ),
    ),
)
TOTAL_LIMITS_SEVERITIES = Table(
    "total_limits_severities",
    "Limited average severities, weighted by the occurrences at each policy limit.",
    BY_TABLE,
    (_SEVERITY,),
)
ALAE = Table(
    "alae",
    "Allocated expense for one occurrence. It is the same at every limit.",
    BY_TABLE,
    (
        Column("average_alae_ratio", "ratio", "Mean of the years, without the highest and the lowest.", 5),
        _SEVERITY,
        Column("alae_per_occurrence", "dollars", "Their product."),
    ),
)
ULAE = Table(
    "ulae",
    "Unallocated expense. The row `all` has the mean of the years, and the selection.",
    (CALENDAR_YEAR.or_all(),),
    (
        Column("losses_with_alae", "dollars", "Incurred indemnity and allocated expense."),
        Column("ulae_ratio", "ratio", "Unallocated expense over those.", 4),
        Column("selected_ratio", "ratio", "The selection, or else the mean.", 3),
    ),
)


@step("expense", reads=[ULTIMATES], writes=[ALAE_RATIOS])
def measure_alae_ratios(work: IlfWork) -> None:
    """Allocated expense (ALAE) is the cost of defending claims. For each table and accident year, developed
    expense is set against developed indemnity."""
    keys, paid = ALAE_RATIOS.key_names, own(work, ULTIMATES).where(measure="paid").without(ilf_table=ALL)
    sheet = work.sheet(ALAE_RATIOS, paid.distinct(*keys), own_given(work, ALAE_RATIOS).distinct(*keys))
    sheet["alae_ratio"] = round_half_up(ultimate(work, sheet, "paid_alae") / ultimate(work, sheet, "paid"), 5)


@step(
    "expense",
    reads=[ALAE_RATIOS, LIMITED_MOMENTS, LIMIT_WEIGHTS, CURRENT_OCCURRENCE_FACTORS],
    writes=[TOTAL_LIMITS_SEVERITIES, ALAE],
)
def load_for_alae(work: IlfWork) -> None:
    """No limit caps allocated expense, so it is one dollar amount at every limit: the average ratio times the
    average indemnity. The latest accident year is too young to count."""
    tables, bought = by_table(work, reviewed_tables(work)), own(work, LIMIT_WEIGHTS)
    severities = work.sheet(TOTAL_LIMITS_SEVERITIES, tables)
    limits = severities.group(bought, *TABLE)
    severities["total_limits_severity"] = r0(limits.mean(moment(work, bought), bought["occurrence_weight"]))

    rules, last, every = work.settings.alae, work.settings.accident_years[1], work[ALAE_RATIOS]
    ratios = every.where(accident_year=range(last - rules.years, last))
    sheet = work.sheet(ALAE, tables)
    years, ratio = sheet.group(ratios, *TABLE), ratios["alae_ratio"]
    enough = years.count(ratio) - 2 * rules.drop_each_end >= _FEWEST_KEPT
    mean = where(enough, years.trimmed_mean(ratio, rules.drop_each_end), years.mean(ratio))
    sheet["average_alae_ratio"] = round_half_up(mean, 5)
    sheet["total_limits_severity"] = sheet.lookup(severities, "total_limits_severity")
    sheet["alae_per_occurrence"] = r0(sheet["average_alae_ratio"] * sheet["total_limits_severity"])

    unweighted = (limits.count() > 0) & (limits.count(bought["occurrence_weight"]) == 0)
    lacking = is_missing(sheet["alae_per_occurrence"]) & sheet.has(
        ilf_table=table_names(work[LIMITED_MOMENTS])
    )
    no_ratio, no_severity = (is_missing(sheet[c]) for c in ("average_alae_ratio", "total_limits_severity"))
    for name in table_names(sheet.where(lacking & no_severity & unweighted)):
        cause = f"table {name} has no occurrence_weight. Add it, or given/{TOTAL_LIMITS_SEVERITIES.stem}.csv."
        raise work.error(LIMIT_WEIGHTS, cause)
    for name in table_names(sheet.where(lacking & no_ratio)):
        if not work.supplied(TRIANGLES) and not every.where(ilf_table=name):
            raise neither(work, ALAE_RATIOS, TRIANGLES, name)
        keep_current(work, name, f"it has no ALAE ratio for {last - rules.years} to {last - 1}")
    for name in table_names(sheet.where(lacking & no_severity & ~no_ratio)):
        keep_current(work, name, "its limit weights have no occurrences")
    count = years.count(ratio)
    if short := table_names(sheet.where((count > 0) & (count < rules.years))):
        work.note(
            f"The ALAE ratio of table {', '.join(short)} rests on fewer than {rules.years} accident years."
        )


@step("expense", reads=[EXPENSE_CALL], writes=[ULAE])
def load_for_ulae(work: IlfWork) -> None:
    """Unallocated expense (ULAE) is claims overhead. Countrywide expense reports give its ratio to indemnity
    and allocated expense."""
    call = work[EXPENSE_CALL]
    latest = call.where(np.arange(len(call)) >= len(call) - work.settings.ulae.years)
    if bad := latest.where(latest["incurred_losses"] + latest["incurred_alae"] <= 0):
        raise work.error(bad, "incurred_losses and incurred_alae must total more than 0.")
    sheet = work.sheet(ULAE, latest.distinct("calendar_year"), cross(calendar_year=[ALL]))
    years, total = sheet.without(calendar_year=ALL), sheet.where(calendar_year=ALL)
    years["losses_with_alae"] = years.lookup(call, "incurred_losses") + years.lookup(call, "incurred_alae")
    years["ulae_ratio"] = years.lookup(call, "incurred_ulae") / years["losses_with_alae"]
    total["ulae_ratio"] = total.group(years).mean(years["ulae_ratio"])
    total["selected_ratio"] = first_of(work.setting("ulae.selected"), r3(total["ulae_ratio"]))
    if is_missing(total["selected_ratio"]).any():
        raise work.error(EXPENSE_CALL, "it has no rows. Add some, or set ulae.selected in review.toml.")
