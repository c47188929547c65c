"""The manual and the settings' lists, as the small tables that the SQL joins to."""

import numpy as np
import pandas as pd

from losscost.reviews.auto.inputs import CURRENT_LOSS_COSTS
from losscost.reviews.auto.keys import COVERAGES, SEGMENTS
from losscost.reviews.auto.rating_factors import CLASSES, FACTOR_TABLES
from losscost.reviews.auto.settings import AutoSettings
from losscost.reviews.inputs import Inputs
from losscost.reviews.rows import cross
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import ALL, Table


def manual_frames(inputs: Inputs, settings: AutoSettings) -> dict[str, pd.DataFrame]:
    for table in (CLASSES, CURRENT_LOSS_COSTS):
        if table.name not in inputs.tables:
            raise inputs.missing(table)
    listed = Sheet(CLASSES, inputs.tables[CLASSES.name]).frame()
    classes = cross(listed[listed["segment"].isin(SEGMENTS)], coverage=COVERAGES)
    factor = classes["liability_factor"].where(
        classes["coverage"] == "liability", classes["physical_damage_factor"]
    )

    manual = inputs.tables[CURRENT_LOSS_COSTS.name].rename(columns={"vehicle_class": "segment"})
    manual = manual[
        manual["state"].isin(settings.states) & manual["limit"].isin([str(settings.basic_limit), ALL])
    ]
    analysed = [(kind, size) for kind, sizes in settings.trend.deductibles.items() for size in set(sizes)]
    return {
        "classes": classes[["coverage", "class_code", "segment"]].assign(class_factor=factor.fillna(1.0)),
        "listed_classes": listed[["class_code"]],
        "loss_costs": manual[["state", "segment", "coverage", "territory", "loss_cost"]],
        "bands": pd.concat([_bands(table, inputs) for table in FACTOR_TABLES], ignore_index=True),
        "deductibles": pd.DataFrame(analysed, columns=["loss_type", "analysis_deductible"]).astype(
            {"analysis_deductible": "int64"}
        ),
        "storm_causes": cross(cause=settings.wind_water.type_of_loss_codes),
        "waived_causes": cross(cause=settings.trend.waived_deductible_codes),
        "excluded_states": cross(state=settings.trend.excluded_states),
        "reviewed_states": cross(state=settings.states),
    }


def _bands(table: Table, inputs: Inputs) -> pd.DataFrame:
    """A factor holds from its level up to the next. The lowest also holds below it."""
    frame = inputs.tables.get(table.name)
    rows = (Sheet.empty(table) if frame is None else Sheet(table, frame)).frame()
    if "coverage" not in rows:
        rows["coverage"] = "liability"
    level = table.keys[-1].name
    levels = rows.astype({level: "float64"}).groupby(["segment", "coverage"])[level]
    return rows[["segment", "coverage", "factor"]].assign(
        rated_on=level,
        low=rows[level].astype("float64").where(levels.cumcount() > 0, -np.inf),
        high=levels.shift(-1).fillna(np.inf),
    )
