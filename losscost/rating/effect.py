"""What the revision does to the book: overall, policy by policy, and at the extremes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from losscost.methods.arrays import divide
from losscost.methods.rounding import round_half_up
from losscost.rating.book import REVISED, premium
from losscost.reviews.tables import ALL

PREMIUMS = ["current_premium", "revised_premium"]
POLICY = ["company", "policy_id"]
MOVERS = 10
_EDGES = (-0.2, -0.1, -0.05, 0.0, 0.05, 0.1, 0.2)
_BANDS = (
    "down more than 20%",
    "down 10% to 20%",
    "down 5% to 10%",
    "down 5% or less",
    "no change",
    "up 5% or less",
    "up 5% to 10%",
    "up 10% to 20%",
    "up more than 20%",
)
NO_PREMIUM = "no positive premium"


@dataclass(frozen=True)
class Effect:
    overall: pd.DataFrame
    policies: pd.DataFrame
    spread: pd.DataFrame
    movers: pd.DataFrame


def effect_of(rows: pd.DataFrame) -> Effect:
    policies = _policies(rows)
    return Effect(_overall(rows[rows["reason"] == ""]), policies, _spread(policies), _movers(policies))


def _with_change(sums: pd.DataFrame) -> pd.DataFrame:
    current, revised = (round_half_up(sums[name].to_numpy(), 2) for name in PREMIUMS)
    return sums.assign(
        current_premium=current,
        revised_premium=revised,
        premium_change=round_half_up(revised - current, 2),
        change=divide(revised, current) - 1,
    )


def _overall(rated: pd.DataFrame) -> pd.DataFrame:
    """By line and coverage. The parts are revised in turn, so their three changes multiply to the whole."""
    stages = [f"stage_{n}" for n in range(len(REVISED) + 1)]
    amounts = rated[["line", "coverage", *PREMIUMS]].assign(rows=1)
    for revised, stage in enumerate(stages):
        amounts[stage] = premium(rated, *["revised"] * revised, *["current"] * (len(REVISED) - revised))
    levels = (amounts, amounts.assign(coverage=ALL), amounts.assign(line=ALL, coverage=ALL))
    parts = [level.groupby(["line", "coverage"], as_index=False).sum() for level in levels]
    sums = pd.concat([pd.concat(parts[:2]).sort_values("line", kind="stable"), parts[2]], ignore_index=True)
    overall = _with_change(sums[["line", "coverage", "rows", *PREMIUMS]])
    for name, before, after in zip(REVISED, stages, stages[1:], strict=False):
        overall[f"{name}_change"] = divide(sums[after], sums[before]) - 1
    return overall


def _policies(rows: pd.DataFrame) -> pd.DataFrame:
    """A policy's premium is that of its rated rows."""
    counted = rows[[*POLICY, *PREMIUMS]].assign(rows=1, rows_not_rated=(rows["reason"] != "").astype(int))
    sums = counted.groupby(POLICY, sort=False, as_index=False).sum(min_count=1)
    return _with_change(sums[[*POLICY, "rows", "rows_not_rated", *PREMIUMS]])


def _spread(policies: pd.DataFrame) -> pd.DataFrame:
    rated = policies[policies["current_premium"].notna()]
    change = rated["change"].to_numpy().round(12)  # so that exactly 5% is "5% or less"
    band = np.searchsorted(_EDGES, change, side="left") + np.searchsorted(_EDGES, change, side="right")
    band = np.select([change < 0, change == 0], [(band + 1) // 2, len(_BANDS) // 2], band // 2 + 1)
    names = np.where(
        rated["current_premium"] > 0, np.array(_BANDS)[np.minimum(band, len(_BANDS) - 1)], NO_PREMIUM
    )
    sums = rated[PREMIUMS].assign(policies=1).groupby(names).sum()
    listed = [*_BANDS, NO_PREMIUM] if NO_PREMIUM in sums.index else list(_BANDS)
    sums = sums.reindex(listed, fill_value=0).rename_axis("band").reset_index()
    sums["share"] = divide(sums["policies"], len(rated))
    return _with_change(sums[["band", "policies", "share", *PREMIUMS]])


def _movers(policies: pd.DataFrame) -> pd.DataFrame:
    """The largest rises and falls, in percent and in dollars. Ties go to the larger policy."""
    priced = policies[policies["current_premium"] > 0]
    priced = priced.sort_values(["current_premium", *POLICY], ascending=[False, True, True])
    lists = []
    for column, unit in (("change", "percent"), ("premium_change", "dollars")):
        for sign, direction in ((1, "rise"), (-1, "fall")):
            size = (sign * priced[column]).round(4)
            largest = size[size > 0].sort_values(ascending=False, kind="stable").index[:MOVERS]
            lists.append(priced.loc[largest].assign(ranking=f"{direction} in {unit}"))
    return pd.concat(lists, ignore_index=True)[["ranking", *policies.columns]]
