"""From the relativities to the package factors."""

from losscost.formulas import first_of, only_if, r2, r3, where
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.package.borrowed import GL_CHANGE_SUMMARY
from losscost.reviews.package.cap import offset_the_cap, rebalance
from losscost.reviews.package.cells import REVIEWED_CELLS
from losscost.reviews.package.factor_tables import (
    CAP_ROUNDS,
    IMPLICIT_FACTORS,
    PACKAGE_FACTORS,
    REBALANCING_ROUNDS,
)
from losscost.reviews.package.implicit import INCREASED_LIMIT_FACTORS, indicate_implicit_factors
from losscost.reviews.package.inputs import CURRENT_IMPLICIT_FACTORS, CURRENT_PACKAGE_FACTORS, PACKAGE_VOLUMES
from losscost.reviews.package.keys import with_part
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.package.tables import RELATIVITIES
from losscost.reviews.package.totals import total_both_parts, total_by_coverage, total_by_part
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL

_PART = ("state", "type_of_policy", "part")


@step(
    "factors",
    reads=[
        CURRENT_IMPLICIT_FACTORS,
        CURRENT_PACKAGE_FACTORS,
        RELATIVITIES,
        REVIEWED_CELLS,
        PACKAGE_VOLUMES,
        GL_CHANGE_SUMMARY,
        INCREASED_LIMIT_FACTORS,
    ],
    writes=[IMPLICIT_FACTORS, CAP_ROUNDS, REBALANCING_ROUNDS, PACKAGE_FACTORS],
)
def revise_package_factors(work: PackageWork) -> None:
    """Each implicit factor moves by its indicated change, and their mean is the indicated package factor.
    Revenue lost to the cap is made up by the other part of the same type of policy, and then by the other
    types. The implicit factors are then scaled to average to the capped factor."""
    implicit, factors = _lay_out(work)
    each, parts = (
        with_part(implicit.without(type_of_policy=ALL)),
        factors.without(type_of_policy=ALL, part=ALL),
    )
    indicate_implicit_factors(work, each)

    members, volume = parts.group(each, *_PART), each["monoline_loss_cost"]
    fixed = each.has(coverage=work.settings.multistate_coverages)
    for column in ("aggregate_loss_cost", "monoline_loss_cost"):
        parts[column] = members.sum(each[column])
    parts["fixed_revenue"] = members.sum(only_if(fixed, each["indicated_factor"] * volume))
    parts["current_factor"] = parts.lookup(work[CURRENT_PACKAGE_FACTORS], "factor")
    parts["indicated_factor"] = first_of(
        members.mean(each["indicated_factor"], volume), parts["current_factor"]
    )
    parts["indicated_change"] = parts["indicated_factor"] / parts["current_factor"] - 1

    sold = parts.key("monoline_loss_cost") > 0
    active, idle = parts.where(sold), parts.where(~sold)
    offset_the_cap(work, active)
    idle["capped_factor"] = idle["current_factor"]
    parts["selected_factor"] = where(sold, r2(parts["capped_factor"]), parts["capped_factor"])
    parts["selected_change"] = parts["selected_factor"] / parts["current_factor"] - 1
    _note_idle(work, idle)

    revised = each.find(active) >= 0
    rebalance(work, each.where(revised & ~fixed), active)
    each.where(revised & fixed)["capped_factor"] = each.where(revised & fixed)["indicated_factor"]
    each.where(~revised)["capped_factor"] = each.where(~revised)["current_factor"]

    total_by_coverage(implicit.where(type_of_policy=ALL), each)
    implicit["selected_factor"] = r3(implicit["capped_factor"])
    total_by_part(factors.where(type_of_policy=ALL).without(part=ALL), parts, work[CURRENT_PACKAGE_FACTORS])
    total_both_parts(factors.where(part=ALL), factors.without(part=ALL), work[CURRENT_PACKAGE_FACTORS])


def _lay_out(work: PackageWork) -> tuple[Sheet, Sheet]:
    states = work.settings.states
    each = (
        work[CURRENT_IMPLICIT_FACTORS]
        .where(state=states)
        .without(type_of_policy=[ALL, MONOLINE], coverage=ALL)
    )
    parts = (
        work[CURRENT_PACKAGE_FACTORS].where(state=states).without(type_of_policy=[ALL, MONOLINE], part=ALL)
    )
    for table, rows in ((CURRENT_IMPLICIT_FACTORS, each), (CURRENT_PACKAGE_FACTORS, parts)):
        if absent := sorted(set(states) - set(rows.key("state"))):
            raise work.error(table, f"{absent[0]} has no factors. Add them, or take it out of states.")
    if alone := each.where(with_part(each).find(parts) < 0):
        part = with_part(alone).key("part")[0]
        raise work.error(
            alone, f"{CURRENT_PACKAGE_FACTORS.path} has no {part} factor for this type of policy. Add it."
        )
    implicit = (
        rows.distinct(*IMPLICIT_FACTORS.key_names) for rows in (each, each.labelled(type_of_policy=ALL))
    )
    totals: tuple[dict[str, str], ...] = (
        {},
        {"part": ALL},
        {"type_of_policy": ALL},
        {"type_of_policy": ALL, "part": ALL},
    )
    factors = (parts.labelled(**total).distinct(*_PART) for total in totals)
    return work.sheet(IMPLICIT_FACTORS, *implicit), work.sheet(PACKAGE_FACTORS, *factors)


def _note_idle(work: PackageWork, idle: Rows) -> None:
    for (state, part), types in idle.distinct(*_PART).groupby(["state", "part"])["type_of_policy"]:
        work.note(f"{state} keeps its {part} factors where it has no volume: {', '.join(types)}.", str(state))
