"""The indicated implicit factors, and the volume behind each."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, r0, where
from losscost.reviews.common.keys import MULTISTATE, STATE
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.package.borrowed import GL_CHANGE_SUMMARY, ILF_TABLE_CHANGES
from losscost.reviews.package.cells import REVIEWED_CELLS
from losscost.reviews.package.inputs import CELLS, CURRENT_IMPLICIT_FACTORS, PACKAGE_VOLUMES
from losscost.reviews.package.keys import COVERAGE, LIABILITY, UNREVIEWED, at_level
from losscost.reviews.package.settings import PackageWork, implicit_limits
from losscost.reviews.package.tables import RELATIVITIES
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

INCREASED_LIMIT_FACTORS = Table(
    "increased_limit_factors",
    "What takes a liability coverage's volume from basic to total limits.",
    (STATE, COVERAGE),
    (
        Column(
            "average_factor", "factor", "The mean factor of the limits sold. Empty is 1.", 3, optional=True
        ),
    ),
)


@step("factors", reads=[ILF_TABLE_CHANGES], writes=[INCREASED_LIMIT_FACTORS])
def average_limit_factors(work: PackageWork) -> None:
    """Liability cells are at basic limits, and a package's revenue is at the limits bought. The increased
    limits review's current average factor bridges the two."""
    sheet = work.sheet(
        INCREASED_LIMIT_FACTORS, cross(state=work.settings.states, coverage=LIABILITY), given_rows=True
    )
    overall = work[ILF_TABLE_CHANGES].where(ilf_table=ALL)
    average = sheet.group(overall).mean(overall["current_average_factor"])
    sheet["average_factor"] = only_if(sheet.has(coverage=LIABILITY), average)


def indicate_implicit_factors(work: PackageWork, each: Rows) -> None:
    levels = work[RELATIVITIES]
    each["current_factor"] = each.lookup(work[CURRENT_IMPLICIT_FACTORS], "factor")
    basic, average = _basic_volume(work, each), each.lookup(work[INCREASED_LIMIT_FACTORS], "average_factor")
    supplied = each.lookup(work[PACKAGE_VOLUMES], "aggregate_loss_cost")
    each["aggregate_loss_cost"] = np.maximum(first_of(supplied, r0(first_of(basic * average, basic))), 0.0)
    each["monoline_loss_cost"] = each["aggregate_loss_cost"] / each["current_factor"]
    if (each.has(coverage=LIABILITY) & is_missing(supplied) & is_missing(average) & (basic.values > 0)).any():
        work.note(
            "Liability is weighted at basic limits where no ilf_review or given average factor says more."
        )

    rows, current = at_level(each), each["current_factor"]
    ratio = first_of(rows.lookup(levels, "limit_ratio"), 1 + rows.lookup(levels, "indicated_change"), 1.0)
    ratio = ratio * work.setting("differentials.{coverage}.{type_of_policy}", each, 1.0)
    lowest, highest = implicit_limits(work)
    reviewed = ~each.has(coverage=UNREVIEWED)
    each["indicated_change"] = where(reviewed, np.clip(ratio, lowest / current, highest / current) - 1, 0.0)
    each["indicated_factor"] = current * (1 + each["indicated_change"])
    outside = (current * ratio < lowest) | (current * ratio > highest)
    each["capped"] = where(rows.lookup(levels, "capped").values == "true", True, outside & reviewed)
    _warn_of_thin_data(work, rows.where(reviewed), levels)


def _basic_volume(work: PackageWork, each: Rows) -> Formula:
    """The latest year of the state's cells. Products cells are often multistate alone: the state's products
    volume in the general liability review is then shared among the types of policy as theirs is."""
    cells = work[REVIEWED_CELLS]
    latest, state = cells["latest_aggregate_loss_cost"], each.key("state")
    own = each.group(cells, "coverage", "type_of_policy", region=state).sum(latest)
    of_type, of_all = (
        each.group(cells, "coverage", *by, region=MULTISTATE).sum(latest) for by in (["type_of_policy"], [])
    )
    whole = each.lookup(work[GL_CHANGE_SUMMARY], "latest_aggregate_loss_cost", segment=each.key("coverage"))
    pooled = each.has(coverage="products") & (each.group(cells, "coverage", region=state).count() == 0)
    return first_of(only_if(pooled, whole * of_type / of_all), own)


def _warn_of_thin_data(work: PackageWork, rows: Rows, levels: Rows) -> None:
    bare = rows.group(levels, "region", "coverage").count() == 0
    states = set(rows.where(coverage=LIABILITY).key("state"))
    unsupplied = (
        bool(states) and not work.settings.gl_review and bool(bare[rows.has(coverage=LIABILITY)].all())
    )
    if unsupplied:
        work.warn(
            f"{CURRENT_IMPLICIT_FACTORS.path} has liability coverages, but the review has no liability "
            "experience, so their factors are not reviewed. Set gl_review to a general liability review of "
            f"this project, or add liability cells to {CELLS.path}."
        )
    told = rows.has(coverage=LIABILITY) & unsupplied
    uncompared = ~bare & (rows.labelled(level=MONOLINE).find(levels) < 0)
    for lack, mask in (("experience", bare & ~told), ("monoline experience to compare with", uncompared)):
        for state, coverages in rows.where(mask).distinct("state", "coverage").groupby("state")["coverage"]:
            work.warn(
                f"{state} has no {lack} in {', '.join(coverages)}, so no change is indicated there.",
                str(state),
            )
