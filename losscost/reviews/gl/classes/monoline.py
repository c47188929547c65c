"""The share of the indication that falls on monoline policies, which the manual prices."""

from collections.abc import Callable

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r3, where
from losscost.reviews.common.keys import CLASS_GROUP, MULTISTATE, REGION, TERRITORY, TYPE_OF_POLICY
from losscost.reviews.common.relativities.cells import relativity_of
from losscost.reviews.common.relativities.limits import monoline
from losscost.reviews.common.relativities.plan import has_every_state
from losscost.reviews.common.relativities.tables import LATEST, WEIGHT
from losscost.reviews.gl.classes.judgment import entry_change
from losscost.reviews.gl.classes.regions import at_fit, change, priced
from losscost.reviews.gl.classes.tables import RELATIVITIES, RELATIVITY_CELLS
from losscost.reviews.gl.indication import STATEWIDE_INDICATION
from losscost.reviews.gl.inputs import CELLS
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

MONOLINE_CELLS = Table(
    "monoline_cells",
    "The change that each cell would get at monoline prices.",
    (SEGMENT, REGION, CLASS_GROUP, TERRITORY, TYPE_OF_POLICY),
    (
        WEIGHT,
        Column(
            "change_factor", "ratio", "The indication times the monoline, group and place relativities.", 3
        ),
        Column("rounded_change_factor", "ratio", "The same, from relativities at 3 decimals.", 3),
    ),
)
MONOLINE_CHANGES = Table(
    "monoline_changes",
    "Indicated monoline changes. The row `all`, `all` is the overall monoline change.",
    (REGION, SEGMENT, CLASS_GROUP, TERRITORY),
    (
        LATEST,
        Column("off_level_factor", "factor", "Makes up a change that the state missed.", 3, optional=True),
        Column("indicated_change", "change", "The mean over the cells, package cells too.", 3),
    ),
)


@step(
    "relativities",
    reads=[CELLS, RELATIVITY_CELLS, RELATIVITIES, STATEWIDE_INDICATION],
    writes=[MONOLINE_CELLS, MONOLINE_CHANGES],
)
def indicate_monoline_changes(work: GlWork) -> None:
    """The indication times the monoline relativity and those of a class group and a place is that group's
    change there. The mean over all cells is the overall monoline change, which the loss costs are to
    achieve."""
    settings, keys = work.settings, MONOLINE_CHANGES.key_names
    summary = work[RELATIVITY_CELLS]
    own = summary.where(~is_missing(summary["weight"]))
    own = own.where(own.has(region=MULTISTATE) == own.has(segment="products"))
    complete = LOCAL_PRODUCTS in settings.segments and has_every_state(work[CELLS], "segment", LOCAL_PRODUCTS)
    everywhere = work[CELLS].where(complete, segment=LOCAL_PRODUCTS).without(region=MULTISTATE)
    cells = work.sheet(
        MONOLINE_CELLS, *(part.distinct(*MONOLINE_CELLS.key_names) for part in (own, everywhere))
    )
    outside = np.maximum(cells.lookup(everywhere, "latest_aggregate_loss_cost"), 0.0)
    cells["weight"] = first_of(cells.lookup(own, "weight"), outside)
    cells["change_factor"] = _factor(work, cells, lambda relativity: relativity)
    cells["rounded_change_factor"] = _factor(work, cells, r3)

    parts = [own, everywhere.labelled(region=MULTISTATE)]
    totals = [{}, {"territory": ALL}, {"class_group": ALL}, {"class_group": ALL, "territory": ALL}]
    layout = (part.labelled(**total).distinct(*keys) for part in parts for total in totals)
    sheet = work.sheet(MONOLINE_CHANGES, cross(priced(settings), class_group=[ALL], territory=[ALL]), *layout)
    missed = entry_change(
        work, sheet, "off_level", [(e.state, e.segment) for e in settings.classes.off_level]
    )
    sheet["off_level_factor"] = 1 + missed

    nationwide = sheet.has(region=MULTISTATE, segment=LOCAL_PRODUCTS)
    for rows, members in (
        (sheet.where(~nationwide), cells),
        (sheet.where(nationwide), cells.labelled(region=MULTISTATE)),
    ):
        for total in totals:
            by = [key for key in keys if key not in total]
            same = (rows.has(class_group=ALL) == ("class_group" in total)) & (
                rows.has(territory=ALL) == ("territory" in total)
            )
            _average(work, rows.where(same), members, by)


def _factor(work: GlWork, rows: Rows, shown: Callable[[Formula], Formula]) -> Formula:
    levels, cells = work[RELATIVITIES], at_fit(rows.labelled(cell_region=rows.key("region")))
    factor = 1 + cells.lookup(work[STATEWIDE_INDICATION], "indicated_change")
    factor = factor * shown(monoline(cells, levels, "balanced_relativity"))
    for variable in ("class_group", "territory", "state"):
        factor = first_of(
            factor * shown(relativity_of(cells, levels, "balanced_relativity", variable)), factor
        )
    return factor


def _average(work: GlWork, rows: Rows, cells: Rows, by: list[str]) -> None:
    members, of_a_group = rows.group(cells, *by), "class_group" in by
    rows["latest_aggregate_loss_cost"] = members.sum(cells["weight"])
    factors = cells["change_factor" if of_a_group else "rounded_change_factor"]
    mean = first_of(members.mean(factors, cells["weight"]), members.mean(factors))
    bare = (members.count() == 0) & rows.has(segment=LOCAL_PRODUCTS)
    mean = where(bare, _factor(work, rows, r3), mean)
    for state in rows.where(bare & ~is_missing(mean)).key("region"):
        work.note(
            f"{state} has no {LOCAL_PRODUCTS} experience, so it takes the multistate monoline change.", state
        )
    mean = first_of(mean * rows["off_level_factor"], mean)
    rows["indicated_change"] = mean - 1 if of_a_group else change(mean)
