"""The classes that the review prices, and the weight of each."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, where
from losscost.reviews.common.keys import CLASS_CODE, CLASS_GROUP, MULTISTATE, REGION, TERRITORY
from losscost.reviews.gl.classes.tables import RELATIVITY_CELLS
from losscost.reviews.gl.inputs import CLASS_EXCEPTIONS, CLASS_PLAN, CLASSES, CURRENT_LOSS_COSTS
from losscost.reviews.gl.keys import PREMISES, PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

CURRENT = Column("current_loss_cost", "number", "The loss cost in force.", 3)
CLASS_WEIGHT = Column("weight", "dollars", "The class mix, or else an equal share of the group's volume.")
RATED_CLASSES = Table(
    "rated_classes",
    "Every loss cost under review, after the states' exceptions and without the a-rated classes.",
    (REGION, SEGMENT, CLASS_GROUP, TERRITORY, CLASS_CODE),
    (
        CURRENT,
        Column("differential", "ratio", "A premises class's multiple of its group's base.", 2),
        Column("class_mix", "dollars", "Its latest aggregate loss cost, where the region has a class mix."),
        CLASS_WEIGHT,
        Column("base_exposure", "number", "Class mix x differential / loss cost."),
        Column("implied_base", "number", "Loss cost / differential.", 3),
    ),
)


@step(
    "classes",
    reads=[CURRENT_LOSS_COSTS, CLASS_PLAN, CLASS_EXCEPTIONS, CLASSES, RELATIVITY_CELLS],
    writes=[RATED_CLASSES],
)
def list_rated_classes(work: GlWork) -> None:
    """Each loss cost takes its group and differential from the class plan, or from its state's exception.
    Classes that are removed or priced risk by risk drop out. The latest year's volume weights the rest."""
    settings = work.settings
    manual = work[CURRENT_LOSS_COSTS].where(region=[*settings.states, MULTISTATE], segment=settings.reviewed)
    manual = manual.where(~manual.has(region=MULTISTATE) | manual.has(segment="products"))
    if unknown := manual.where(
        (manual.find(work[CLASS_PLAN]) < 0) & is_missing(_exception(work, manual, "action"))
    ):
        raise work.error(
            unknown, f"this class is not in {CLASS_PLAN.path}. Add it there, or remove this row."
        )
    valid = manual.labelled(class_group=_planned(work, manual, "class_group").values)
    valid = valid.where(_exception(work, manual, "action").values != "remove")
    valid = valid.without(class_group=settings.classes.a_rated_class_groups)
    products = valid.where(segment=PRODUCTS)
    if twice := products.where(products.group(products, "region", "segment", "class_code").count() > 1):
        raise work.error(
            twice, "a products class has one loss cost for the whole state, under territory all."
        )

    sheet = work.sheet(RATED_CLASSES, valid.distinct(*RATED_CLASSES.key_names))
    sheet["current_loss_cost"] = sheet.lookup(manual, "loss_cost")
    _weigh(work, sheet)
    rows = sheet.where(segment=PREMISES)
    rows["differential"] = _planned(work, rows, "differential")
    if bare := rows.where(~(rows.key("differential") > 0)):
        place = bare.names()[0]
        raise work.error(CLASS_PLAN, f"{place} needs a differential above 0. Add one, or a-rate its group.")
    rows = rows.where(rows.key("current_loss_cost") > 0)
    rows["base_exposure"] = rows["class_mix"] * rows["differential"] / rows["current_loss_cost"]
    rows["implied_base"] = rows["current_loss_cost"] / rows["differential"]


def _exception(work: GlWork, rows: Rows, column: str) -> Formula:
    """That of the row's territory, or else that of the whole state."""
    exceptions, rows = work[CLASS_EXCEPTIONS], rows.labelled(state=rows.key("region"))
    territory = np.where(rows.find(exceptions) >= 0, rows.key("territory"), ALL)
    return rows.lookup(exceptions, column, territory=territory)


def _planned(work: GlWork, rows: Rows, column: str) -> Formula:
    return first_of(_exception(work, rows, column), rows.lookup(work[CLASS_PLAN], column))


def _weigh(work: GlWork, sheet: Rows) -> None:
    rated = sheet.key("current_loss_cost") > 0
    mix = only_if(rated, np.maximum(sheet.lookup(work[CLASSES], "latest_aggregate_loss_cost"), 0.0))
    has_mix = sheet.group(sheet.where(mix.values > 0), "region", "segment").count() > 0
    sheet["class_mix"] = only_if(has_mix, first_of(mix, 0.0))
    sheet.where(has_mix)["weight"] = sheet.where(has_mix)["class_mix"]

    rows, group = sheet.where(~has_mix & rated), ("region", "segment", "class_group")
    cells = work[RELATIVITY_CELLS].where(~is_missing(work[RELATIVITY_CELLS]["weight"]))
    local, spread = cells.without(territory=ALL), cells.where(territory=ALL)
    here, anywhere = rows.group(local, *group, "territory"), rows.group(spread, *group)
    by_territory = here.sum(local["weight"]) / rows.group(rows, *group, "territory").count()
    statewide = anywhere.sum(spread["weight"]) / rows.group(rows, *group).count()
    rows["weight"] = where(
        here.count() > 0, where(anywhere.count() > 0, by_territory + statewide, by_territory), statewide
    )
    sheet.where(~has_mix & ~rated)["weight"] = 0.0
