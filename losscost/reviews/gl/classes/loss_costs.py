"""The revised loss cost of every class."""

from collections.abc import Sequence

import numpy as np

from losscost.formulas import Operand, first_of, is_missing, only_if, r3, where
from losscost.methods.tiers import Tiers, round_to_tier, tier_above, tier_below
from losscost.reviews.common.keys import CLASS_CODE, CLASS_GROUP, MULTISTATE, REGION, STATE, TERRITORY
from losscost.reviews.gl.classes.indices import CLASS_CREDIBILITY
from losscost.reviews.gl.classes.judgment import product_of_entries
from losscost.reviews.gl.classes.levels import (
    BASE_LOSS_COSTS,
    CLASS_GROUP_RELATIVITIES,
    CLASS_LIMITS,
    premises_factor,
    products_factor,
)
from losscost.reviews.gl.classes.manual import CLASS_WEIGHT, CURRENT, RATED_CLASSES
from losscost.reviews.gl.inputs import CLASS_PLAN, CURRENT_LOSS_COSTS
from losscost.reviews.gl.keys import PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_FLAG = Column(
    "cap_flag", "code", "`U` at the upper cap, `L` at the lower.", optional=True, levels=("U", "L")
)
_COLUMNS = (
    CLASS_WEIGHT,
    CURRENT,
    Column("class_factor", "ratio", "The class's change before the overall level.", 3),
    Column("change_factor", "ratio", "Times the level factor.", 3),
    Column("uncapped_loss_cost", "number", "The current loss cost times that, rounded.", 3),
    Column("minimum_loss_cost", "number", "The lower cap, rounded inward.", 3),
    Column("maximum_loss_cost", "number", "The upper cap, rounded inward.", 3),
    Column("capped_loss_cost", "number", "Held between the two.", 3),
    _FLAG,
    Column("capped_change", "change", "Capped over current.", 3),
    Column("adjustment_factor", "factor", "The product of `classes.adjustments`.", 3),
    Column("proposed_loss_cost", "number", "The loss cost to file.", 3),
    Column("change", "change", "Proposed over current.", 3),
)
PREMISES_LOSS_COSTS = Table(
    "premises_loss_costs",
    "The revised premises and operations loss costs.",
    (STATE, SEGMENT, CLASS_GROUP, CLASS_CODE, TERRITORY),
    _COLUMNS,
)
PRODUCTS_LOSS_COSTS = Table(
    "products_loss_costs",
    "The revised products and completed operations loss costs.",
    (REGION, SEGMENT, CLASS_GROUP, CLASS_CODE),
    (TERRITORY, *_COLUMNS),
)
CLASS_LOSS_COSTS = Table(
    "class_loss_costs",
    "Capped loss costs that are taken as they are, for classes whose experience is not on hand.",
    CURRENT_LOSS_COSTS.keys,
    (
        Column("proposed_loss_cost", "number", "Before any class adjustment.", 3, minimum=0),
        _FLAG,
        Column("reason", "text", "Why the loss cost is selected.", optional=True),
    ),
    folder="given",
    optional=True,
)


@step(
    "classes",
    reads=[RATED_CLASSES, BASE_LOSS_COSTS, CLASS_LIMITS, CLASS_LOSS_COSTS],
    writes=[PREMISES_LOSS_COSTS],
)
def price_premises_classes(work: GlWork) -> None:
    """A premises class costs its group's proposed base times its differential, rounded by tier and held
    within the caps. Any class adjustment comes last, and is not capped."""
    classes = work[RATED_CLASSES].where(segment=PREMISES)
    layout = classes.labelled(state=classes.key("region")).distinct(*PREMISES_LOSS_COSTS.key_names)
    sheet = work.sheet(PREMISES_LOSS_COSTS, layout)
    rows = sheet.labelled(region=sheet.key("state"))
    _copy(rows, classes)
    rows["class_factor"] = premises_factor(rows, classes, work[BASE_LOSS_COSTS])
    rows["change_factor"] = rows["class_factor"] * rows.lookup(work[CLASS_LIMITS], "level_factor")
    _cap(work, rows)
    _adjust(work, rows, PREMISES)


@step(
    "classes",
    reads=[RATED_CLASSES, CLASS_CREDIBILITY, CLASS_GROUP_RELATIVITIES, CLASS_LIMITS, CLASS_LOSS_COSTS],
    writes=[PRODUCTS_LOSS_COSTS],
)
def price_products_classes(work: GlWork) -> None:
    """A products class moves by its index, its group's relativity and the level factor, within the caps.
    Every state takes the multistate `products` loss costs as they are; `local_products` is capped state by
    state."""
    classes, keys = work[RATED_CLASSES].where(segment=PRODUCTS), PRODUCTS_LOSS_COSTS.key_names
    sheet = work.sheet(PRODUCTS_LOSS_COSTS, classes.distinct(*keys))
    territories = classes.key("territory")[np.argsort(classes.find(sheet))]
    rows = sheet.labelled(territory=territories)
    rows["territory"] = where(True, territories, "")
    _copy(rows, classes)

    follows = rows.has(segment="products") & ~rows.has(region=MULTISTATE)
    own, limits = rows.where(~follows), work[CLASS_LIMITS]
    own["class_factor"] = products_factor(work, own)
    level = own.lookup(limits, "level_factor")
    own["change_factor"] = r3(own["class_factor"] * level)
    if bare := own.where(
        is_missing(own["class_factor"]) & ~is_missing(level) & (own.find(work[CLASS_LOSS_COSTS]) < 0)
    ):
        segment, code = bare.key("segment")[0], bare.key("class_code")[0]
        raise work.error(
            CLASS_PLAN,
            f"{segment} class {code} has no class_group, and so no index. "
            f"Add its group, or give its loss cost for {bare.key('region')[0]} in {CLASS_LOSS_COSTS.path}.",
        )
    _cap(work, own)
    _follow_multistate(work, rows.where(follows), own.where(region=MULTISTATE))
    _adjust(work, rows, PRODUCTS)


def _copy(rows: Rows, classes: Rows) -> None:
    for column in ("weight", "current_loss_cost"):
        rows[column] = rows.lookup(classes, column)


def _tiers(work: GlWork) -> Tiers:
    numbers = range(len(work.settings.classes.rounding))
    return [
        (work.setting(f"classes.rounding.{n}.from"), work.setting(f"classes.rounding.{n}.step"))
        for n in numbers
    ]


def _cap(work: GlWork, rows: Rows) -> None:
    tiers, limits = _tiers(work), work[CLASS_LIMITS]
    priced = rows.where(rows.key("current_loss_cost") > 0)
    current = priced["current_loss_cost"]
    priced["uncapped_loss_cost"] = round_to_tier(current * priced["change_factor"], tiers)
    priced["minimum_loss_cost"] = tier_above(current * (1 + priced.lookup(limits, "lower_cap")), tiers)
    priced["maximum_loss_cost"] = tier_below(current * (1 + priced.lookup(limits, "upper_cap")), tiers)
    free, lowest, highest = (rows[f"{name}_loss_cost"] for name in ("uncapped", "minimum", "maximum"))
    flag = where(free > highest, "U", where(free < lowest, "L", ""))
    _settle(work, rows, np.clip(free, lowest, highest), flag)


def _follow_multistate(work: GlWork, rows: Rows, multistate: Rows) -> None:
    leaders = rows.group(multistate, "class_code")
    if bare := rows.where((leaders.count() == 0) & (rows.find(work[CLASS_LOSS_COSTS]) < 0)):
        raise work.error(
            CURRENT_LOSS_COSTS,
            f"products class {bare.key('class_code')[0]} has a loss cost in {bare.key('region')[0]}, and "
            "none for multistate. Add that row: products is priced once for all states.",
        )
    groups = dict(zip(multistate.key("class_code"), multistate.key("class_group"), strict=True))
    leader = rows.labelled(
        region=MULTISTATE, class_group=[groups.get(code, "") for code in rows.key("class_code")]
    )
    revised = ~is_missing(leader.lookup(work[CLASS_LIMITS], "selected_change"))
    capped, flag = (leader.lookup(multistate, column) for column in ("capped_loss_cost", "cap_flag"))
    _settle(work, rows, only_if(revised, capped), flag)


def _settle(work: GlWork, rows: Rows, capped: Operand, flag: Operand) -> None:
    """A given loss cost stands over the computed one. With neither, the current one is kept."""
    given = work[CLASS_LOSS_COSTS]
    taken = rows.find(given) >= 0
    if masked := np.count_nonzero(taken & ~is_missing(capped) & is_missing(rows.lookup(given, "reason"))):
        work.warn(
            f"{CLASS_LOSS_COSTS.path}: {masked} of its loss costs stand in place of what the data gives."
        )
    rows["capped_loss_cost"] = first_of(
        rows.lookup(given, "proposed_loss_cost"), capped, rows["current_loss_cost"]
    )
    rows["cap_flag"] = where(taken, rows.lookup(given, "cap_flag"), flag)


def _adjust(work: GlWork, rows: Rows, segments: Sequence[str]) -> None:
    entries = [(e.state, e.segment, e.class_codes) for e in work.settings.classes.adjustments]
    rows["adjustment_factor"] = product_of_entries(work, rows, "adjustments", "class_code", entries, segments)
    current, capped, factor = rows["current_loss_cost"], rows["capped_loss_cost"], rows["adjustment_factor"]
    # A loss cost that is kept is not rounded afresh.
    kept = is_missing(rows["maximum_loss_cost"]) & (capped.values == current.values) & (factor.values == 1)
    kept &= ~rows.has(segment="products") | is_missing(
        rows.lookup(work[CLASS_LIMITS], "selected_change", region=MULTISTATE)
    )
    rows["proposed_loss_cost"] = where(
        kept | (capped.values == 0), capped, round_to_tier(capped * factor, _tiers(work))
    )
    rows["capped_change"] = capped / current - 1
    rows["change"] = rows["proposed_loss_cost"] / current - 1
