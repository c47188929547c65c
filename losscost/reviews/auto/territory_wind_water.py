"""Wind and water by territory."""

import numpy as np

from losscost.formulas import first_of, only_if, r0, r3
from losscost.reviews.auto.inputs import TERRITORY_LOSSES
from losscost.reviews.auto.keys import SEGMENT
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.auto.wind_water import STORM_COLUMNS, WIND_WATER, split_storms, storm_history
from losscost.reviews.common.keys import ACCIDENT_YEAR, STATE, TERRITORY
from losscost.reviews.rows import cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_PLACE = ("state", "segment", "territory")

TERRITORY_STORMS = Table(
    "territory_storms",
    "Each territory's yearly ratio of wind and water, capped so that one storm does not mark it for decades.",
    (STATE, SEGMENT, TERRITORY, ACCIDENT_YEAR),
    (
        *STORM_COLUMNS,
        Column("cap", "ratio", "A multiple of the statewide median ratio.", 3),
        Column("limited_ratio", "ratio", "The ratio, held to the cap.", 3),
    ),
)
TERRITORY_WIND_WATER = Table(
    "territory_wind_water",
    "The statewide provision for wind and water, shared among territories.",
    (STATE, SEGMENT, TERRITORY, ACCIDENT_YEAR),
    (
        Column("other_losses", "dollars", "The year's losses from other causes."),
        Column("capped_ratio", "ratio", "Mean of the territory's capped ratios over all years.", 3),
        Column("expected_losses", "dollars", "That ratio times its other losses of the experience years."),
        Column("share", "weight", "Its share of the expected losses.", 4),
        Column("provision", "dollars", "That share of the year's statewide provision."),
        Column("adjusted_losses", "dollars", "Other losses with the provision."),
        Column("claim_cost", "dollars", "Mean cost of a wind and water claim."),
        Column("adjusted_claims", "count", "Other claims, with those that the provision stands for."),
    ),
)


@step("wind_water", reads=[TERRITORY_LOSSES, WIND_WATER], writes=[TERRITORY_STORMS, TERRITORY_WIND_WATER])
def share_wind_and_water(work: AutoWork) -> None:
    """The state's provision for wind and water goes to its territories by how stormy each has been in the
    long run. Claim counts are adjusted to match. This needs losses by territory."""
    history, statewide = storm_history(work, work[TERRITORY_LOSSES]), work[WIND_WATER]
    storms = work.sheet(TERRITORY_STORMS, history.distinct(*TERRITORY_STORMS.key_names))
    ratio = split_storms(storms, history)
    state_years = statewide.without(accident_year=ALL)
    median = first_of(
        storms.group(state_years, "state", "segment").median(state_years["wind_water_ratio"]), 0.0
    )
    floor = work.setting("wind_water.minimum_median")
    storms["cap"] = work.setting("wind_water.cap_multiple") * np.maximum(median, floor)
    storms["limited_ratio"] = np.minimum(ratio, storms["cap"])

    years = [year for year in work.settings.years if year >= work.settings.wind_water.first_year]
    sheet = work.sheet(TERRITORY_WIND_WATER, cross(history.distinct(*_PLACE), accident_year=years))
    territory, year = sheet.group(sheet, *_PLACE), sheet.group(sheet, "state", "segment", "accident_year")
    sheet["other_losses"] = first_of(sheet.lookup(storms, "other_losses"), 0.0)
    other = sheet["other_losses"]
    normal = sheet.lookup(statewide, "wind_water_ratio", accident_year=ALL)
    sheet["capped_ratio"] = first_of(
        r3(sheet.group(storms, *_PLACE).mean(storms["limited_ratio"])), normal, 0.0
    )
    sheet["expected_losses"] = sheet["capped_ratio"] * territory.sum(other)
    by_other_losses = territory.sum(other) / sheet.group(sheet, "state", "segment").sum(other)
    sheet["share"] = first_of(
        sheet["expected_losses"] / year.sum(sheet["expected_losses"]), by_other_losses, 0.0
    )
    provision = sheet.lookup(statewide, "adjusted_losses") - sheet.lookup(statewide, "other_losses")
    sheet["provision"] = first_of(r0(sheet["share"] * provision), 0.0)
    sheet["adjusted_losses"] = sheet["provision"] + other

    recent = history.where(accident_year=years)
    costs = [
        group.sum(recent["wind_water_losses"]) / group.sum(recent["wind_water_claims"])
        for group in (sheet.group(recent, *_PLACE), sheet.group(recent, "state", "segment"))
    ]
    sheet["claim_cost"] = first_of(*(only_if(cost.values > 0, cost) for cost in costs))
    claims, storm_claims = (
        first_of(sheet.lookup(history, column, loss_type="otc"), 0.0)
        for column in ("claims", "wind_water_claims")
    )
    counted = sheet.group(history, "state", "segment").count(history["claims"]) > 0
    added = first_of(r0(sheet["provision"] / sheet["claim_cost"]), 0.0)
    sheet["adjusted_claims"] = only_if(counted, claims - storm_claims + added)
