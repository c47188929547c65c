"""Empirical Bayes for the products classes, which have no differentials."""

import numpy as np

from losscost.formulas import first_of, is_missing, only_if, r3, r4, stated, where
from losscost.methods.buhlmann_straub import small_group_credibility
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.reviews.common.keys import ACCIDENT_YEAR, CLASS_CODE, CLASS_GROUP, MULTISTATE
from losscost.reviews.common.relativities.tables import CELL_COLUMNS
from losscost.reviews.common.variances import RISK_COLUMNS, YEAR_COLUMNS, square_years, variance_between
from losscost.reviews.gl.inputs import CLASS_PLAN, CLASS_YEARS, CLASSES
from losscost.reviews.gl.keys import PRODUCTS, SEGMENT
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_GROUP = ("segment", "class_group")
_WITHIN = Column("within_variance", "number", "Of a class's ratio from year to year, per dollar.", 2)
_BETWEEN = Column("between_variance", "number", "Of the classes' true ratios.", 5)

CLASS_YEAR_DEVIATIONS = Table(
    "class_year_deviations",
    "How far each year of a products class lies from the class's mean.",
    (SEGMENT, CLASS_GROUP, CLASS_CODE, ACCIDENT_YEAR),
    YEAR_COLUMNS,
)
CLASS_VARIANCES = Table(
    "class_variances",
    "The variances that set each group's credibility.",
    (SEGMENT, CLASS_GROUP),
    (_WITHIN, _BETWEEN),
)
CLASS_GROUP_CREDIBILITY = Table(
    "class_group_credibility",
    "What the classes of a products group share.",
    (SEGMENT, CLASS_GROUP),
    (
        Column("classes", "count", "In the class plan, with or without experience."),
        CELL_COLUMNS[1],
        Column("mean_ratio", "ratio", "The mean experience ratio, by volume.", 3),
        Column("volume_spread", "number", "The sum of the spreads over classes x years - 1.", 7),
        _WITHIN,
        Column(
            "estimated_between_variance", "number", "Bühlmann-Straub's estimate, at least the minimum.", 5
        ),
        _BETWEEN,
        Column("complement_ratio", "ratio", "The mean experience ratio, by credibility.", 5),
        Column("monoline_ratio", "ratio", "The mean formula ratio, by the latest year's volume.", 3),
    ),
)
CLASS_CREDIBILITY = Table(
    "class_credibility",
    "How each products class moves against its group.",
    (SEGMENT, CLASS_GROUP, CLASS_CODE),
    (
        *CELL_COLUMNS[:3],
        *RISK_COLUMNS,
        Column("credibility", "weight", "Empirical Bayes.", 4),
        Column("unrounded_ratio", "ratio", "The ratio, weighted with the complement.", 5),
        Column("formula_ratio", "ratio", "The same, to 3 decimals.", 3),
        Column("class_index", "ratio", "The formula ratio over the group's.", 3),
    ),
)


@step(
    "classes",
    reads=[CLASS_PLAN, CLASSES, CLASS_YEARS],
    writes=[CLASS_YEAR_DEVIATIONS, CLASS_VARIANCES, CLASS_GROUP_CREDIBILITY, CLASS_CREDIBILITY],
)
def credit_products_classes(work: GlWork) -> None:
    """A products class moves against its group by its own multistate experience. How far that is trusted
    depends on its size, on how much classes vary from year to year, and on how much they truly differ."""
    settings, experience = work.settings, work[CLASSES]
    plan = work[CLASS_PLAN].where(segment=set(PRODUCTS) & set(settings.segments))
    plan = plan.without(class_group=["", *settings.classes.a_rated_class_groups])
    groups = work.sheet(CLASS_GROUP_CREDIBILITY, plan.distinct(*_GROUP))
    classes = work.sheet(CLASS_CREDIBILITY, plan.distinct(*CLASS_CREDIBILITY.key_names))
    groups["classes"] = stated(
        groups.group(classes, *_GROUP).count(), "the group's classes in the class plan"
    )
    for column in CELL_COLUMNS[:3]:
        classes[column.name] = first_of(
            classes.lookup(experience, column.name, region=MULTISTATE, territory=ALL), 0.0
        )
    active, idle = (classes.where((classes.key("aggregate_loss_cost") > 0) == side) for side in (True, False))
    _estimate_variances(work, plan, groups, active)

    constant = active.lookup(groups, "within_variance") / active.lookup(groups, "between_variance")
    own = first_of(buhlmann_credibility(active["aggregate_loss_cost"], constant), 0.0)
    active["credibility"] = r4(small_group_credibility(own, active.lookup(groups, "classes")))
    idle["credibility"] = 0.0
    groups["complement_ratio"] = groups.group(active, *_GROUP).mean(
        active["experience_ratio"], active["credibility"]
    )
    complement = classes.lookup(groups, "complement_ratio")
    classes["unrounded_ratio"] = credibility_weighted(
        classes["credibility"], classes["experience_ratio"], complement
    )
    classes["formula_ratio"] = r3(classes["unrounded_ratio"])
    weights = np.maximum(active["latest_aggregate_loss_cost"], 0.0)
    groups["monoline_ratio"] = r3(groups.group(active, *_GROUP).mean(active["unrounded_ratio"], weights))
    divisor = active.lookup(groups, "monoline_ratio")
    active["class_index"] = first_of(only_if(divisor.values > 0, r3(active["formula_ratio"] / divisor)), 1.0)
    idle["class_index"] = 1.0


def _estimate_variances(work: GlWork, plan: Rows, groups: Sheet, active: Rows) -> None:
    years: Rows = work[CLASS_YEARS]
    years = years.where((years.find(plan) >= 0) & (years.key("aggregate_loss_cost") > 0))
    years = years.labelled(class_group=years.lookup(plan, "class_group").values)
    deviations = work.sheet(CLASS_YEAR_DEVIATIONS, years.distinct(*CLASS_YEAR_DEVIATIONS.key_names))
    square_years(deviations, years)

    variances, number = (
        work.sheet(CLASS_VARIANCES, groups.distinct(*_GROUP)),
        work.setting("relativities.years"),
    )
    members = groups.group(deviations, *_GROUP)
    within = members.sum(deviations["squared_deviation"]) / (groups["classes"] * (number - 1))
    variances["within_variance"] = only_if(members.count() > 0, within)
    groups["within_variance"] = variances["within_variance"]
    lacking = groups.where(
        is_missing(groups["within_variance"]) & (groups.group(active, *_GROUP).count() > 0)
    )
    if len(lacking) and not len(work[CLASS_YEARS]):
        raise work.error(
            CLASS_YEARS,
            f"the classes of {lacking.names()[0]} need their experience by year. Add this table, with the "
            "columns segment, class_code, accident_year, aggregate_loss_cost, losses; or give the "
            "group's within_variance in given/class_variances.csv.",
        )
    for name in lacking.names():
        work.note(f"{name} has too few years to measure variance, so its classes get the least credibility.")

    between, spread = variance_between(groups, active, groups["classes"], groups["within_variance"])
    groups["volume_spread"] = spread / (groups["classes"] * number - 1)
    least = work.setting("classes.minimum_between_variance")
    groups["estimated_between_variance"] = first_of(np.maximum(between, least), least)
    # Without the years, the estimate rests on a given variance, and a given figure masks no data.
    unmasked = variances.is_given("between_variance") & (members.count() == 0)
    variances["between_variance"] = where(unmasked, np.nan, groups["estimated_between_variance"])
    groups["between_variance"] = variances["between_variance"]
