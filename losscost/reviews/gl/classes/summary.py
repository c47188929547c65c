"""The summary of changes."""

import numpy as np

from losscost.formulas import first_of, only_if, r3
from losscost.reviews.common.keys import MULTISTATE, STATE
from losscost.reviews.common.relativities.cells import OVERALL
from losscost.reviews.common.relativities.tables import LATEST
from losscost.reviews.gl.classes.changes import CLASS_GROUP_CHANGES
from losscost.reviews.gl.classes.levels import CLASS_LIMITS
from losscost.reviews.gl.classes.regions import change
from losscost.reviews.gl.classes.tables import RELATIVITY_CELLS
from losscost.reviews.gl.indication import STATEWIDE_INDICATION
from losscost.reviews.gl.keys import PREMISES, SEGMENTS
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

CHANGE_SUMMARY = Table(
    "change_summary",
    "Changes by segment. Each state's row `all` is its headline.",
    (STATE, Column("segment", "code", "A segment, or a line of `[summary]`.", order=SEGMENTS)),
    (
        LATEST,
        Column("multiline_change", "change", "The state's indication, monoline and package together.", 3),
        Column("indicated_change", "change", "What the data says of monoline loss costs.", 3),
        Column("selected_change", "change", "After any selection.", 3),
        Column("adjusted_change", "change", "After class adjustments too: what is filed.", 3),
    ),
)


@step(
    "summary",
    reads=[STATEWIDE_INDICATION, RELATIVITY_CELLS, CLASS_LIMITS, CLASS_GROUP_CHANGES],
    writes=[CHANGE_SUMMARY],
)
def summarise_changes(work: GlWork) -> None:
    """The segments' changes are averaged by the state's own volume in the latest year. A segment that keeps
    its loss costs counts as no change."""
    settings = work.settings
    lines = {
        name: segments
        for name, segments in settings.summary.items()
        if set(segments) & set(settings.segments)
    }
    sheet = work.sheet(
        CHANGE_SUMMARY, cross(state=settings.states, segment=[*settings.reviewed, *lines, ALL])
    )
    each = sheet.where(segment=SEGMENTS)
    _summarise_segments(work, each.labelled(region=each.key("state"), **OVERALL))
    for name in (*lines, ALL):
        totals, parts = sheet.where(segment=name), each.where(segment=lines.get(name, SEGMENTS))
        members, weights = totals.group(parts, "state"), np.maximum(parts["latest_aggregate_loss_cost"], 0.0)
        totals["latest_aggregate_loss_cost"] = members.sum(parts["latest_aggregate_loss_cost"])
        for column in CHANGE_SUMMARY.columns[1:]:
            own = parts[column.name]
            own = first_of(own, 0.0) if column.name == "indicated_change" else own
            mean = first_of(members.mean(own, weights), members.mean(own))
            totals[column.name] = only_if(members.complete(own), change(1 + mean))


def _summarise_segments(work: GlWork, each: Rows) -> None:
    totals, products = work[CLASS_GROUP_CHANGES], each.has(segment="products")
    each["latest_aggregate_loss_cost"] = first_of(
        *(each.lookup(table, "latest_aggregate_loss_cost") for table in (work[RELATIVITY_CELLS], totals))
    )
    statewide = each.lookup(work[STATEWIDE_INDICATION], "indicated_change")
    each["multiline_change"] = only_if(each.has(segment=PREMISES), statewide)
    # A state that writes no products has no mix of its own, so it shows the multistate change.
    priced = each.labelled(region=np.where(products, MULTISTATE, each.key("state")))
    indicated, selected = (
        priced.lookup(work[CLASS_LIMITS], f"{name}_change") for name in ("indicated", "selected")
    )
    each["indicated_change"] = first_of(only_if(products, each.lookup(totals, "indicated_change")), indicated)
    each["selected_change"] = first_of(only_if(products, each.lookup(totals, "capped_change")), selected, 0.0)
    effect = each.lookup(totals, "adjusted_factor") / each.lookup(totals, "capped_factor")
    each["adjusted_change"] = first_of(
        change((1 + each["selected_change"]) * effect), r3(each["selected_change"])
    )
