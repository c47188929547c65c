"""The tables that a commercial auto review starts from."""

import numpy as np
import pandas as pd

from losscost.reviews.auto.keys import (
    COVERAGE,
    COVERAGES,
    LIABILITY,
    LOSS_TYPE,
    SEGMENT,
    SEGMENTS,
)
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.common.keys import (
    ACCIDENT_YEAR,
    CALENDAR_YEAR,
    DEDUCTIBLE,
    LIMIT,
    PERIOD_END,
    REGION,
    STATE,
    TERRITORY,
)
from losscost.reviews.common.triangles import triangles_table
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table

_LOSSES = Column("losses", "dollars", "Liability: basic-limit incurred with ALAE. Physical damage: paid.")
_WIND_WATER = Column("wind_water_losses", "dollars", "The part of `otc` from wind and water.", optional=True)
AGGREGATE = Column("aggregate_loss_cost", "dollars", "Earned car years extended at today's loss costs.")
CAR_YEARS = Column("earned_car_years", "count", "Earned car years.")
CLAIMS = Column("claims", "count", "Liability: incurred claims. Physical damage: paid claims.", minimum=0)
EXPENSE_GROUP = Column("expense_group", "code", "Kind of loss.", levels=(*LIABILITY, "physical_damage"))
MEASURE = Column("measure", "code", "`severity`, `claims`, `frequency`, `ocn_relativity` or a price index.")
VEHICLE_CLASS = Column(
    "vehicle_class", "code", "A segment, a public auto class, `auto_dealers` or `hired_autos`."
)
MANUAL_COVERAGE = Column("coverage", "code", "A reviewed coverage, `specified_causes` or `med_pay`.")

TRIANGLES = triangles_table(
    "Losses by accident year and age: `incurred_with_alae` for liability, `paid` for physical damage.",
    SEGMENT,
    LOSS_TYPE,
)
LOSSES = Table(
    "losses",
    "Each state's losses at the evaluation. `otc` goes back to the first year of wind and water.",
    (STATE, SEGMENT, LOSS_TYPE, ACCIDENT_YEAR),
    (_LOSSES, _WIND_WATER),
    folder="experience",
)
STATEWIDE = Table(
    "statewide",
    "What today's loss costs would have collected in each state and year, and the claims.",
    (STATE, SEGMENT, COVERAGE, ACCIDENT_YEAR),
    (
        AGGREGATE,
        Column(
            "total_limits_aggregate_loss_cost",
            "dollars",
            "The same at the limits bought; liability of the latest year.",
            optional=True,
        ),
        CLAIMS,
    ),
    folder="experience",
)
TERRITORIES = Table(
    "territories",
    "Each territory's car years in the latest year, and its claims over the experience years.",
    (STATE, SEGMENT, COVERAGE, TERRITORY),
    (CAR_YEARS, CLAIMS),
    folder="experience",
)
TERRITORY_YEARS = Table(
    "territory_years",
    "Each territory's exposure by year.",
    (STATE, SEGMENT, COVERAGE, TERRITORY, ACCIDENT_YEAR),
    (CAR_YEARS, AGGREGATE),
    folder="experience",
    optional=True,
)
TERRITORY_LOSSES = Table(
    "territory_losses",
    "Each territory's losses at the evaluation, with the claim counts of `otc`.",
    (STATE, SEGMENT, LOSS_TYPE, TERRITORY, ACCIDENT_YEAR),
    (
        _LOSSES,
        _WIND_WATER,
        CLAIMS.as_optional(),
        Column("wind_water_claims", "count", "The claims from wind and water.", optional=True, minimum=0),
    ),
    folder="experience",
    optional=True,
)
TREND_DATA = Table(
    "trend_data",
    "Severity, frequency (claims per 100 car years) and the mean price factor, for twelve-month periods.",
    (REGION, SEGMENT, LOSS_TYPE, DEDUCTIBLE.or_all(), MEASURE, PERIOD_END),
    (Column("value", "number", "The measure for the twelve months.", 4),),
    folder="experience",
)
DEDUCTIBLE_MIX = Table(
    "deductible_mix",
    "The latest year's physical damage losses by policy deductible.",
    (REGION, SEGMENT, LOSS_TYPE, DEDUCTIBLE),
    (Column("loss_share", "weight", "Share of paid losses.", 3),),
    folder="experience",
)
EXPENSES = Table(
    "expenses",
    "Countrywide losses and adjustment expense by calendar year.",
    (EXPENSE_GROUP, CALENDAR_YEAR),
    (
        Column("incurred_losses", "dollars", "Incurred losses."),
        Column("allocated_lae", "dollars", "Liability: allocated expense.", optional=True),
        Column("unallocated_lae", "dollars", "Liability: unallocated expense.", optional=True),
        Column("all_lae", "dollars", "Physical damage: all adjustment expense.", optional=True),
    ),
    folder="external",
)
PRICE_INDICES = Table(
    "price_indices",
    "Price indices, which inform the selection of trends.",
    (Column("series", "code", "Name of the index."), PERIOD_END),
    (Column("value", "number", "The index.", 3),),
    folder="external",
)
CURRENT_LOSS_COSTS = Table(
    "current_loss_costs",
    "Today's base loss costs. The limit is the basic limit for liability, and `all` for physical damage.",
    (STATE, VEHICLE_CLASS, MANUAL_COVERAGE, LIMIT.or_all(), TERRITORY),
    (Column("loss_cost", "number", "Dollars per vehicle and year.", 2, minimum=0),),
    folder="manual",
    file="loss_costs",
)
RELATIVITIES = Table(
    "relativities",
    "Loss costs that are a multiple of another: public autos and specified causes of loss.",
    (STATE, VEHICLE_CLASS, MANUAL_COVERAGE),
    (
        Column("base_class", "code", "The class that it derives from."),
        Column("base_coverage", "code", "The coverage that it derives from."),
        Column("relativity", "ratio", "The multiple.", 3, minimum=0),
    ),
    folder="manual",
)
MED_PAY_RELATIVITIES = Table(
    "med_pay_relativities",
    "Medical payments as a share of the class's liability loss cost, by limit per person.",
    (STATE, VEHICLE_CLASS, TERRITORY, LIMIT),
    (Column("relativity", "ratio", "The share.", 4, minimum=0),),
    folder="manual",
)


def reviewed(work: AutoWork) -> Rows:
    """The loss costs that experience revises. They decide which segments and coverages each state has."""
    settings = work.settings
    rows = work[CURRENT_LOSS_COSTS].where(state=settings.states, vehicle_class=SEGMENTS, coverage=COVERAGES)
    for state in sorted(set(settings.states) - set(rows.key("state"))):
        raise work.error(
            CURRENT_LOSS_COSTS, f"{state} is in `states` but has no ttt or ppt loss cost. Add them."
        )
    limit = np.where(rows.has(coverage="liability"), str(settings.basic_limit), ALL)
    if odd := rows.where(rows.key("limit") != limit):
        raise work.error(odd, f"the limit must be {settings.basic_limit} for liability, and otherwise all.")
    if odd := rows.where(territory=ALL):
        raise work.error(odd, "all is the statewide total. Give the territory a code, such as 001.")
    return rows.labelled(segment=rows.key("vehicle_class"))


def reviewed_loss_types(work: AutoWork) -> pd.DataFrame:
    """Each reviewed state, segment and coverage, once for each of its loss types."""
    rows = [
        (state, segment, coverage, loss_type)
        for state, segment, coverage in reviewed(work).distinct("state", "segment", "coverage").to_numpy()
        for loss_type in (LIABILITY if coverage == "liability" else (coverage,))
    ]
    return pd.DataFrame(rows, columns=["state", "segment", "coverage", "loss_type"], dtype=object)
