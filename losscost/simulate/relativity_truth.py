"""A segment's true relativities, keyed as the GL and package reviews key theirs."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.simulate.draft import grid, stacked
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY, Floats
from losscost.simulate.segment import Market, Segment


def regions(market: Market, segment: Segment) -> tuple[str, ...]:
    return ("multistate",) if segment.multistate else market.states


def group_relativities(segment: Segment) -> tuple[list[str], Floats]:
    """The rated class groups, and their relativities by state."""
    groups = sorted(set(segment.classes.loc[segment.classes["rated"], "class_group"]))
    weights = (segment.classes["class_group"].to_numpy()[:, None] == np.array(groups)) * segment.rated_mix[
        :, None
    ]
    return groups, segment.class_relativities @ weights / weights.sum(axis=0)


def true_relativities(market: Market, segment: Segment, key: str) -> pd.DataFrame:
    """Each variable averages 1. `key` names the column that holds the segment."""
    where = regions(market, segment)

    def rows(variable: str, levels: ArrayLike, values: Floats) -> pd.DataFrame:
        keys = {"region": where, key: segment.name, "variable": variable, "level": levels}
        return grid(keys, balanced_relativity=values[: len(where)])

    sold, types = segment.type_mix > 0, np.array(TYPES_OF_POLICY)
    if segment.name == "inland_marine":
        tables = [rows("type_of_policy", ["10", "3X"], segment.type_relativities[:, :2])]
    else:
        tables = [rows("type_of_policy", types[sold], segment.type_relativities[:, sold])]
    groups, by_group = group_relativities(segment)
    if len(groups) > 1:
        tables.append(rows("class_group", groups, by_group))
    if segment.name in ("olt", "group_1"):
        tables.append(rows("territory", TERRITORIES, segment.territory_relativities))
    if segment.name == "local_products":
        tables.append(
            rows("state", market.states, segment.needed[None, :] / (segment.needed @ market.state_mix))
        )
    return stacked(tables)
