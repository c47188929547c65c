"""The total rows of the implicit and package factors."""

from losscost.formulas import Formula, first_of, only_if, r2, r3, where
from losscost.formulas.group import Group
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL


def _add_up(totals: Rows, rows: Rows, *by: str) -> Group:
    members = totals.group(rows, "state", *by)
    for column in ("aggregate_loss_cost", "monoline_loss_cost"):
        totals[column] = members.sum(rows[column])
    return members


def _mean_factor(members: Group, rows: Rows, column: str) -> Formula:
    return first_of(members.mean(rows[column], rows["monoline_loss_cost"]), members.mean(rows[column]))


def _mean_change(members: Group, rows: Rows, column: str) -> Formula:
    return first_of(members.mean(rows[column], rows["aggregate_loss_cost"]), 0.0)


def total_by_coverage(totals: Rows, each: Rows) -> None:
    members = _add_up(totals, each, "coverage")
    for column in ("current_factor", "capped_factor"):
        totals[column] = r3(_mean_factor(members, each, column))
    totals["indicated_change"] = r3(_mean_change(members, each, "indicated_change"))
    totals["indicated_factor"] = totals["current_factor"] * (1 + totals["indicated_change"])


def total_by_part(totals: Rows, parts: Rows, manual: Rows) -> None:
    members = _add_up(totals, parts, "part")
    totals["current_factor"] = first_of(
        totals.lookup(manual, "factor"), r3(_mean_factor(members, parts, "current_factor"))
    )
    current, sold = totals["current_factor"], totals.key("monoline_loss_cost") > 0
    for column in ("indicated_factor", "capped_factor"):
        totals[column] = where(sold, r3(_mean_factor(members, parts, column)), current)
    totals["selected_factor"] = totals["capped_factor"]
    for name in ("indicated", "selected"):
        totals[f"{name}_change"] = totals[f"{name}_factor"] / current - 1


def total_both_parts(totals: Rows, parts: Rows, manual: Rows) -> None:
    """The combined factors are for information, and a state has none."""
    members = _add_up(totals, parts, "type_of_policy")
    for column in ("indicated_change", "selected_change"):
        totals[column] = _mean_change(members, parts, column)
    of_a_type = ~totals.has(type_of_policy=ALL)
    current = first_of(totals.lookup(manual, "factor"), r2(_mean_factor(members, parts, "current_factor")))
    totals["current_factor"] = only_if(of_a_type, current)
    for column in ("indicated_factor", "capped_factor"):
        totals[column] = only_if(of_a_type, _mean_factor(members, parts, column))
    totals["selected_factor"] = r2(totals["capped_factor"])
