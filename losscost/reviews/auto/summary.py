"""The summary of changes."""

import numpy as np

from losscost.formulas import first_of, only_if, r3
from losscost.reviews.auto.indication import COVER, STATEWIDE_EXPERIENCE, STATEWIDE_INDICATION
from losscost.reviews.auto.inputs import STATEWIDE
from losscost.reviews.auto.keys import COVERAGES, SEGMENT
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.common.keys import STATE
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

CHANGE_SUMMARY = Table(
    "change_summary",
    "Changes by segment and coverage. Each state's row `all`, `all` is its headline.",
    (
        STATE,
        SEGMENT,
        Column("coverage", "code", "A coverage, or several.", levels=(*COVERAGES, "physical_damage")),
    ),
    (
        Column("aggregate_loss_cost", "dollars", "The latest year's; for liability, at the limits bought."),
        Column("indicated_change", "change", "What the data says.", 3),
        Column("selected_change", "change", "What is filed.", 3),
    ),
)


@step("summary", reads=[STATEWIDE, STATEWIDE_EXPERIENCE, STATEWIDE_INDICATION], writes=[CHANGE_SUMMARY])
def summarise_changes(work: AutoWork) -> None:
    """The changes of the coverages are averaged by the revenue that each brought in the latest year."""
    changes = work[STATEWIDE_INDICATION]
    damage = changes.without(coverage="liability").labelled(coverage="physical_damage")
    parts = [changes, damage, changes.labelled(coverage=ALL)]
    parts += [part.labelled(segment=ALL) for part in parts]
    sheet = work.sheet(CHANGE_SUMMARY, *(part.distinct(*COVER) for part in parts))

    each = sheet.where(sheet.find(changes) >= 0)
    latest = each.labelled(accident_year=work.settings.latest_year)
    total_limits = latest.lookup(work[STATEWIDE], "total_limits_aggregate_loss_cost")
    each["aggregate_loss_cost"] = first_of(
        only_if(each.has(coverage="liability"), total_limits),
        latest.lookup(work[STATEWIDE_EXPERIENCE], "trended_aggregate_loss_cost"),
    )
    for column in ("indicated_change", "selected_change"):
        each[column] = each.lookup(changes, column)

    for part in parts[1:]:
        totals = sheet.where(np.isin(sheet.positions, part.find(sheet)))
        members = each.where(np.isin(each.find(changes), part.positions))
        by = [key for key in COVER if key == "state" or not set(part.key(key)) & {ALL, "physical_damage"}]
        group, weights = totals.group(members, *by), members["aggregate_loss_cost"]
        totals["aggregate_loss_cost"] = group.sum(weights)
        for column in ("indicated_change", "selected_change"):
            # A coverage with no indication keeps its loss costs, so it counts as no change.
            change = first_of(members[column], 0.0)
            mean = r3(first_of(group.mean(change, weights), group.mean(change)))
            totals[column] = only_if(group.count(members[column]) > 0, mean)
