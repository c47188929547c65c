"""Property losses at future cost, without the chance of one large fire or one stormy year."""

import numpy as np

from losscost.formulas import first_of, only_if, where
from losscost.reviews.common.keys import ACCIDENT_YEAR, STATE
from losscost.reviews.package.keys import COVERAGE
from losscost.reviews.package.records.inputs import OCCURRENCE_SIZES, PROPERTY_EXPERIENCE
from losscost.reviews.package.records.trend import PROPERTY_FACTORS
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_NORMAL_MULTIPLE = 1.5
_WITH_EXCESS = ("group_2", "special_causes")
_VOLUME = Column("aggregate_loss_cost", "dollars", "Trended.")

OCCURRENCE_ADJUSTMENTS = Table(
    "occurrence_adjustments",
    "How far each listed occurrence lies past its limit, once trended.",
    OCCURRENCE_SIZES.keys,
    (
        Column(
            "adjustment", "dollars", "Group I: above the threshold. Group II: short of the base deductible."
        ),
    ),
)
RESTATED_EXPERIENCE = Table(
    "restated_experience",
    "Property experience at ultimate and at future prices.",
    PROPERTY_EXPERIENCE.keys,
    (
        _VOLUME,
        Column("losses", "dollars", "Group II is at the base deductible, and inland marine has its expense."),
        Column("large_losses", "dollars", "Group I: the part above the threshold."),
    ),
)
SMOOTHED_YEARS = Table(
    "smoothed_years",
    "Each state's years, split into normal losses and those that are spread.",
    (COVERAGE, STATE, ACCIDENT_YEAR),
    (
        _VOLUME,
        Column("losses", "dollars", "Restated."),
        Column("experience_ratio", "ratio", "Losses over aggregate loss costs.", 3),
        Column(
            "normal_losses",
            "dollars",
            f"Capped by occurrence, or at {_NORMAL_MULTIPLE} times the median ratio.",
        ),
        Column("smoothing_factor", "ratio", "Multiplies each cell's losses of the year.", 4),
    ),
)
SMOOTHING_LOADS = Table(
    "smoothing_loads",
    "What spreads the losses that were taken out. Group I has one load, in the row `all`, for every state.",
    (COVERAGE, STATE),
    (
        Column("median_ratio", "ratio", "Of the years with aggregate loss costs.", 3),
        Column("losses", "dollars", "Of all the years on hand."),
        Column("normal_losses", "dollars", "Of the same years."),
        Column("load", "factor", "Losses over normal losses.", 4, optional=True),
    ),
)


@step(
    "trend",
    reads=[PROPERTY_EXPERIENCE, OCCURRENCE_SIZES, PROPERTY_FACTORS],
    writes=[OCCURRENCE_ADJUSTMENTS, RESTATED_EXPERIENCE],
)
def restate_property_losses(work: PackageWork) -> None:
    """Losses are trended and developed, and loss costs are trended. A Group II occurrence gets its deductible
    back before it is trended, and then bears the manual's base deductible."""
    source, sizes, factors = work[PROPERTY_EXPERIENCE], work[OCCURRENCE_SIZES], work[PROPERTY_FACTORS]
    keys, base = PROPERTY_EXPERIENCE.key_names, work.setting("group_2.base_deductible")
    listed = work.sheet(OCCURRENCE_ADJUSTMENTS, sizes.distinct(*OCCURRENCE_SIZES.key_names))
    trended = sizes["size"] * listed.lookup(factors, "loss_factor")
    past = where(
        listed.has(coverage="group_1"), trended - work.setting("group_1.large_loss_threshold"), base - trended
    )
    listed["adjustment"] = np.maximum(past, 0.0)

    sheet = work.sheet(RESTATED_EXPERIENCE, source.distinct(*keys))
    development, trend, growth = (
        sheet.lookup(factors, f"{name}_factor") for name in ("development", "loss", "amount_of_insurance")
    )
    sheet["aggregate_loss_cost"] = source["aggregate_loss_cost"] * growth
    adjustment, plain = sheet.group(listed, *keys).sum(listed["adjustment"]), source["losses"] * trend
    wind = (source["losses"] + source["deductibles"]) * trend - base * source["occurrences"] + adjustment
    marine = plain * work.setting("inland_marine.loss_adjustment_factor")
    losses = where(
        sheet.has(coverage="group_2"), wind, where(sheet.has(coverage="inland_marine"), marine, plain)
    )
    sheet["losses"] = losses * development
    sheet["large_losses"] = only_if(sheet.has(coverage="group_1"), adjustment * development)


@step("trend", reads=[RESTATED_EXPERIENCE], writes=[SMOOTHED_YEARS, SMOOTHING_LOADS])
def smooth_property_losses(work: PackageWork) -> None:
    """Group I losses above the threshold are spread over all states and years. For Group II and special
    causes, a year's losses above one and a half times the state's median ratio are spread over all its
    years."""
    cells, keys = (
        work[RESTATED_EXPERIENCE].where(coverage=("group_1", *_WITH_EXCESS)),
        SMOOTHED_YEARS.key_names,
    )
    years = work.sheet(SMOOTHED_YEARS, cells.distinct(*keys))
    places = years.labelled(state=np.where(years.has(coverage="group_1"), ALL, years.key("state")))
    loads = work.sheet(SMOOTHING_LOADS, places.distinct("coverage", "state"))
    members = years.group(cells, *keys)
    for column in ("aggregate_loss_cost", "losses"):
        years[column] = members.sum(cells[column])
    volume, losses, fire = years["aggregate_loss_cost"], years["losses"], years.has(coverage="group_1")
    years["experience_ratio"] = only_if(volume.values > 0, losses / volume)

    period = loads.group(places, "coverage", "state")
    loads["median_ratio"] = only_if(
        loads.has(coverage=_WITH_EXCESS), period.median(years["experience_ratio"])
    )
    # Where most years have no losses, no year can be told from a storm.
    median = places.lookup(loads, "median_ratio")
    normal = only_if(
        (median.values > 0) & (volume.values > 0), np.minimum(losses, _NORMAL_MULTIPLE * median * volume)
    )
    years["normal_losses"] = where(
        fire, losses - members.sum(cells["large_losses"]), first_of(normal, losses)
    )
    for column in ("losses", "normal_losses"):
        loads[column] = period.sum(years[column])
    loads["load"] = first_of(
        only_if(loads.key("normal_losses") > 0, loads["losses"] / loads["normal_losses"]), 1.0
    )
    load = places.lookup(loads, "load")
    years["smoothing_factor"] = first_of(only_if(~fire, years["normal_losses"] / losses * load), load)
