"""What all the classes of a segment share: the selected change, the caps, the build-back and the bases."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, r2, r3, stated, where
from losscost.methods.capping import build_back
from losscost.reviews.common.keys import CLASS_GROUP, REGION, STATE, TERRITORY, is_state
from losscost.reviews.common.relativities.limits import monoline
from losscost.reviews.gl.classes.indices import CLASS_CREDIBILITY
from losscost.reviews.gl.classes.judgment import entry_change, product_of_entries
from losscost.reviews.gl.classes.manual import RATED_CLASSES
from losscost.reviews.gl.classes.monoline import MONOLINE_CHANGES
from losscost.reviews.gl.classes.regions import at_fit, priced
from losscost.reviews.gl.classes.tables import RELATIVITIES
from losscost.reviews.gl.keys import PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_LEAST_BASE = 0.001
_BUILD_BACK = Column("build_back", "factor", "Restores the overall change after capping.", 3, optional=True)

CLASS_GROUP_RELATIVITIES = Table(
    "class_group_relativities",
    "The relativity that moves each group's loss costs.",
    (REGION, SEGMENT, CLASS_GROUP),
    (Column("relativity", "ratio", "The balanced relativity, to 3 decimals.", 3),),
)
BASE_LOSS_COSTS = Table(
    "base_loss_costs",
    "The loss cost of a premises class whose differential is 1.",
    (STATE, SEGMENT, CLASS_GROUP, TERRITORY),
    (
        Column("current_base_loss_cost", "number", "What today's loss costs imply.", 3),
        Column("group_factor", "factor", "The product of `classes.group_factors`.", 3),
        Column("moved_base_loss_cost", "number", "Times that and the group and territory relativities.", 5),
        Column("proposed_base_loss_cost", "number", "Times the level factor.", 5),
    ),
)
BUILD_BACK = Table("build_back", "The solved build-back factors.", (REGION, SEGMENT), (_BUILD_BACK,))
CLASS_LIMITS = Table(
    "class_limits",
    "The overall change and the caps. A segment with no selected change keeps its loss costs.",
    (REGION, SEGMENT),
    (
        Column("indicated_change", "change", "The overall monoline change.", 3),
        Column("selected_change", "change", "That, or the selection.", 3),
        Column("upper_cap", "change", "The most that a class may rise.", 2),
        Column("lower_cap", "change", "The most that a class may fall.", 2),
        _BUILD_BACK,
        Column("level_factor", "factor", "(1 + the selected change) x the build-back.", 3, optional=True),
    ),
)


@step("classes", reads=[RELATIVITIES], writes=[CLASS_GROUP_RELATIVITIES])
def round_group_relativities(work: GlWork) -> None:
    """Class groups move by their balanced relativities, at the three decimals that the exhibits show."""
    levels = work[RELATIVITIES].where(variable="class_group")
    layout = levels.labelled(class_group=levels.key("level")).distinct(*CLASS_GROUP_RELATIVITIES.key_names)
    sheet = work.sheet(CLASS_GROUP_RELATIVITIES, layout, given_rows=True)
    rows = sheet.labelled(variable="class_group", level=sheet.key("class_group"))
    sheet["relativity"] = r3(rows.lookup(levels, "balanced_relativity"))


def premises_factor(rows: Rows, classes: Rows, bases: Rows) -> Formula:
    """A premises class's change before the overall level."""
    moved = rows.lookup(bases, "moved_base_loss_cost")
    return moved * rows.lookup(classes, "differential") / rows.lookup(classes, "current_loss_cost")


def products_factor(work: GlWork, rows: Rows) -> Formula:
    """The same for a products class. One without a class group has none."""
    index = first_of(
        rows.lookup(work[CLASS_CREDIBILITY], "class_index"), only_if(~rows.has(class_group=""), 1.0)
    )
    return first_of(index * at_fit(rows).lookup(work[CLASS_GROUP_RELATIVITIES], "relativity"), index)


@step(
    "classes",
    reads=[RATED_CLASSES, MONOLINE_CHANGES, RELATIVITIES, CLASS_GROUP_RELATIVITIES, CLASS_CREDIBILITY],
    writes=[BASE_LOSS_COSTS, BUILD_BACK, CLASS_LIMITS],
)
def set_caps_and_build_back(work: GlWork) -> None:
    """Each premises base moves by its group and territory relativities. No class may change by more than the
    caps, which widen with the selected change. The build-back factor restores the revenue that they cost."""
    settings = work.settings
    limits = work.sheet(CLASS_LIMITS, priced(settings))
    overall = limits.lookup(work[MONOLINE_CHANGES], "indicated_change", class_group=ALL, territory=ALL)
    limits["indicated_change"] = overall
    places = [(entry.region, entry.segment) for entry in settings.classes.selections]
    limits["selected_change"] = first_of(
        entry_change(work, limits, "selections", places), limits["indicated_change"]
    )
    selected = limits["selected_change"]
    limits["upper_cap"] = r2(work.setting("classes.upper_cap") + np.maximum(selected, 0.0))
    limits["lower_cap"] = r2(work.setting("classes.lower_cap") + np.minimum(selected, 0.0))
    _warn_of_kept(work, limits.where(is_missing(selected)))

    bases = _move_bases(work)
    limits["build_back"] = _solve(work, limits, bases)["build_back"]
    level = (1 + selected) * limits["build_back"]
    limits["level_factor"] = where(limits.has(segment=PRODUCTS), r3(level), level)
    level = bases.lookup(limits, "level_factor", region=bases.key("state"))
    bases["proposed_base_loss_cost"] = bases["moved_base_loss_cost"] * level


def _warn_of_kept(work: GlWork, kept: Rows) -> None:
    levels, fits = work[RELATIVITIES], at_fit(kept)
    some, own = (
        fits.group(levels, "region", "segment").count() > 0,
        monoline(fits, levels, "balanced_relativity"),
    )
    lacks = np.where(
        some, np.where(is_missing(own), "monoline (type of policy 10) cells", "indication"), "cells"
    )
    for region, segment, lack in zip(kept.key("region"), kept.key("segment"), lacks, strict=True):
        work.warn(
            f"{region} {segment} has no {lack}, so it keeps its current loss costs. "
            "To change them, select a change in [[classes.selections]].",
            region if is_state(region) else "",
        )


def _move_bases(work: GlWork) -> Sheet:
    classes, keys = work[RATED_CLASSES].where(segment=PREMISES), BASE_LOSS_COSTS.key_names
    classes = classes.labelled(state=classes.key("region"))
    bases = work.sheet(BASE_LOSS_COSTS, classes.distinct(*keys))
    members, rows = bases.group(classes, *keys), bases.labelled(region=bases.key("state"))
    by_mix = members.sum(classes["class_mix"]) / members.sum(classes["base_exposure"])
    bases["current_base_loss_cost"] = np.maximum(
        r3(first_of(by_mix, members.median(classes["implied_base"]))), _LEAST_BASE
    )
    entries = [(e.state, e.segment, e.class_groups) for e in work.settings.classes.group_factors]
    bases["group_factor"] = product_of_entries(work, rows, "group_factors", "class_group", entries)
    territory = rows.lookup(
        work[RELATIVITIES], "balanced_relativity", variable="territory", level=rows.key("territory")
    )
    moved = bases["current_base_loss_cost"] * bases["group_factor"]
    for relativity in (rows.lookup(work[CLASS_GROUP_RELATIVITIES], "relativity"), r3(territory)):
        moved = first_of(moved * relativity, moved)
    bases["moved_base_loss_cost"] = moved
    return bases


def _solve(work: GlWork, limits: Sheet, bases: Sheet) -> Sheet:
    classes, sheet = work[RATED_CLASSES], work.sheet(BUILD_BACK, priced(work.settings))
    factors = np.full(len(classes), np.nan)
    premises, products = classes.where(segment=PREMISES), classes.where(segment=PRODUCTS)
    factors[premises.positions] = premises_factor(
        premises.labelled(state=premises.key("region")), classes, bases
    ).values
    factors[products.positions] = products_factor(work, products).values
    owner, bounds = (
        classes.find(limits),
        [limits[name] for name in ("selected_change", "lower_cap", "upper_cap")],
    )
    solved = [
        build_back(
            factors[owner == row], classes.key("weight")[owner == row], *(1 + b.value(row) for b in bounds)
        )
        for row in range(len(limits))
    ]
    # Equal shares only stand in for a class mix, so a given factor is then no mask on data.
    has_mix = sheet.group(classes, "region", "segment").count(classes["class_mix"]) > 0
    wanted = ~is_missing(bounds[0]) & (has_mix | ~sheet.is_given("build_back"))
    how = "solved so that the capped changes average to the selected change"
    sheet["build_back"] = only_if(wanted, r3(stated(solved, how, *bounds)))
    return sheet
