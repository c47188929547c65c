"""The changes that the capped loss costs bring about."""

from dataclasses import replace

import numpy as np

from losscost.formulas import first_of, only_if, where
from losscost.reviews.common.keys import CLASS_GROUP, MULTISTATE, STATE, TERRITORY
from losscost.reviews.common.relativities.tables import LATEST
from losscost.reviews.gl.classes.levels import CLASS_LIMITS
from losscost.reviews.gl.classes.loss_costs import PREMISES_LOSS_COSTS, PRODUCTS_LOSS_COSTS
from losscost.reviews.gl.classes.monoline import MONOLINE_CHANGES
from losscost.reviews.gl.classes.regions import change
from losscost.reviews.gl.classes.tables import RELATIVITY_CELLS
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_SEGMENT, _GROUP = ("state", "segment"), ("state", "segment", "class_group")
_MEASURES = {"capped": "capped_change", "adjusted": "change"}
"""Each kind of factor, and the classes' column that it averages."""

CLASS_GROUP_CHANGES = Table(
    "class_group_changes",
    "Changes by class group and territory, after capping and after class adjustments.",
    (STATE, SEGMENT, CLASS_GROUP, replace(TERRITORY, default=ALL)),
    (
        LATEST,
        Column(
            "indicated_factor", "ratio", "For the products segments: the indicated change as a factor.", 5
        ),
        Column("capped_factor", "ratio", "The mean of capped over current loss costs.", 5),
        Column("adjusted_factor", "ratio", "The mean of proposed over current loss costs.", 5),
        Column("indicated_change", "change", "Before the caps and any selection.", 3),
        Column("capped_change", "change", "After the caps.", 3),
        Column("adjusted_change", "change", "After class adjustments.", 3),
    ),
)


@step(
    "summary",
    reads=[PREMISES_LOSS_COSTS, PRODUCTS_LOSS_COSTS, RELATIVITY_CELLS, MONOLINE_CHANGES, CLASS_LIMITS],
    writes=[CLASS_GROUP_CHANGES],
)
def measure_changes_after_capping(work: GlWork) -> None:
    """The classes' changes are averaged over the state's class mix, by class group and by territory."""
    settings, keys = work.settings, CLASS_GROUP_CHANGES.key_names
    premises, products = work[PREMISES_LOSS_COSTS], work[PRODUCTS_LOSS_COSTS].without(region=MULTISTATE)
    products = products.labelled(state=products.key("region"))
    given = work.given(CLASS_GROUP_CHANGES).where(segment=settings.reviewed)
    sheet = work.sheet(
        CLASS_GROUP_CHANGES,
        *(
            part.without(class_group="").labelled(territory=ALL).distinct(*keys)
            for part in (premises, products)
        ),
        premises.where(segment="olt").labelled(class_group=ALL).distinct(*keys),
        given.where(territory=ALL).distinct(*keys),
        cross(state=settings.states, segment=settings.reviewed, class_group=[ALL], territory=[ALL]),
    )
    stands = sheet.is_given("capped_change") | sheet.is_given("adjusted_change")
    rows = sheet.labelled(
        region=sheet.key("state"),
        capped=sheet.is_given("capped_change"),
        adjusted=sheet.is_given("adjusted_change"),
        indicated=sheet.is_given("indicated_change"),
        given=stands,
        own_weight=sheet.is_given("latest_aggregate_loss_cost"),
    )
    groups = rows.without(class_group=ALL)
    for segments, classes in ((PREMISES, premises), (PRODUCTS, products)):
        _measure_groups(work, groups.where(segment=segments), classes)
    _measure_territories(rows.where(class_group=ALL).without(territory=ALL), premises, groups)
    _indicate_products(work, groups.where(segment=PRODUCTS), products)

    totals = rows.where(class_group=ALL, territory=ALL)
    in_cells = groups.lookup(work[RELATIVITY_CELLS], "latest_aggregate_loss_cost", type_of_policy=ALL)
    weights = np.maximum(
        first_of(only_if(groups.key("given"), in_cells), groups["latest_aggregate_loss_cost"]), 0.0
    )
    members = totals.group(groups, *_SEGMENT)
    totals["latest_aggregate_loss_cost"] = members.sum(weights)
    for name in ("indicated", *_MEASURES):
        totals[f"{name}_factor"] = members.mean(groups[f"{name}_factor"], weights)

    monoline = only_if(rows.has(segment=PREMISES), rows.lookup(work[MONOLINE_CHANGES], "indicated_change"))
    rows["indicated_change"] = first_of(
        monoline, only_if(~rows.key("indicated"), change(rows["indicated_factor"]))
    )
    for name in _MEASURES:
        rows[f"{name}_change"] = only_if(~rows.key(name), change(rows[f"{name}_factor"]))


def _measure_groups(work: GlWork, groups: Rows, classes: Rows) -> None:
    """A group with a given change takes the place of its classes, and is weighted by its cells."""
    members, given = groups.group(classes, *_GROUP), groups.key("given")
    in_cells = groups.lookup(work[RELATIVITY_CELLS], "latest_aggregate_loss_cost", type_of_policy=ALL)
    by_cells = first_of(in_cells, only_if(~groups.key("own_weight"), members.sum(classes["weight"])))
    groups["latest_aggregate_loss_cost"] = where(given, by_cells, members.sum(classes["weight"]))
    capped, adjusted = (1 + members.mean(classes[column], classes["weight"]) for column in _MEASURES.values())
    groups["capped_factor"] = where(groups.key("capped"), 1 + groups["capped_change"], capped)
    adjusted = where(groups.key("capped"), groups["capped_factor"], adjusted)
    groups["adjusted_factor"] = where(groups.key("adjusted"), 1 + groups["adjusted_change"], adjusted)


def _measure_territories(territories: Rows, classes: Rows, groups: Rows) -> None:
    members = territories.group(classes, *_SEGMENT, "territory")
    territories["latest_aggregate_loss_cost"] = members.sum(classes["weight"])
    given = groups.where(groups.key("given"))
    for name, column in _MEASURES.items():
        changes = first_of(classes.lookup(given, f"{name}_factor", territory=ALL) - 1, classes[column])
        territories[f"{name}_factor"] = 1 + members.mean(changes, classes["weight"])


def _indicate_products(work: GlWork, groups: Rows, classes: Rows) -> None:
    limits, everywhere = work[CLASS_LIMITS], groups.labelled(region=MULTISTATE)
    indicated, selected = (
        1 + everywhere.lookup(limits, f"{name}_change") for name in ("indicated", "selected")
    )
    products = groups["capped_factor"] * indicated / selected
    own, state = (
        groups.group(classes, *by).mean(classes["class_factor"], classes["weight"])
        for by in (_GROUP, _SEGMENT)
    )
    local = own / state * (1 + groups.lookup(limits, "indicated_change"))
    computed = where(groups.has(segment=LOCAL_PRODUCTS), local, products)
    groups["indicated_factor"] = where(groups.key("indicated"), 1 + groups["indicated_change"], computed)
