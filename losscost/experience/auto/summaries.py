"""Triangles, and the statewide and territory tables, from SQL's sums."""

import pandas as pd

from losscost.methods.rounding import round_half_up
from losscost.records import History
from losscost.reviews.auto.keys import LIABILITY
from losscost.reviews.auto.settings import AutoSettings, StateSettings
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.tables import ALL

TRIANGLE_YEARS = 12

_COVER = ["state", "segment", "coverage"]
_YEAR = ["accident_year"]


def _sums(rows: pd.DataFrame, keys: list[str], columns: list[str], decimals: int = 2) -> pd.DataFrame:
    sums = rows.groupby(keys, as_index=False)[columns].sum(min_count=1)
    return sums.assign(**{column: round_half_up(sums[column], decimals) for column in columns})


def triangles(history: History, settings: AutoSettings, classes: pd.DataFrame) -> pd.DataFrame:
    """Each state's liability, its group's bodily injury, and the multistate rest."""
    links = (max(age for _, age in settings.development.last_age) - FIRST_AGE) // 12
    first_year = settings.evaluation_year + 1 - max(TRIANGLE_YEARS, links + 3)
    parts = []
    for is_liability in (True, False):
        segments = classes[(classes["coverage"] == "liability") == is_liability]
        parameters = {"cap": settings.basic_limit if is_liability else None, "first_year": first_year}
        cells = history.query("triangles/losses", parameters, {"segments": segments})
        value = (
            cells["incurred_indemnity"] + cells["incurred_alae"] if is_liability else cells["paid_indemnity"]
        )
        parts.append(cells.assign(value=value, measure="incurred_with_alae" if is_liability else "paid"))
    cells = pd.concat(parts, ignore_index=True).assign(deductible_basis=ALL)

    groups = {state: settings.state.get(state, StateSettings()).bi_group for state in set(cells["state"])}
    own = cells[cells["state"].isin(settings.states) & cells["loss_type"].isin(LIABILITY)]
    pooled = cells["state"].map(groups).where(cells["loss_type"] == "bi", MULTISTATE)
    regions = pd.concat([own.assign(region=own["state"]), cells.assign(region=pooled)])
    keys = ["region", "segment", "loss_type", "deductible_basis", "measure", "accident_year", "age"]
    return _sums(regions, keys, ["value"])


def summaries(
    settings: AutoSettings, exposure: pd.DataFrame, losses: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    exposure = exposure[exposure["accident_year"].isin(settings.years)]
    stormy_years = range(settings.wind_water.first_year, settings.latest_year + 1)
    recent = losses["accident_year"].isin(settings.years)
    claims = losses[recent]
    losses = losses[recent | (losses["accident_year"].isin(stormy_years) & (losses["loss_type"] == "otc"))]

    # A year with exposure and no claims has losses of 0, which is not the same as no data.
    kinds = pd.DataFrame({"coverage": ["liability", "liability", "otc", "collision"]})
    kinds["loss_type"] = [*LIABILITY, "otc", "collision"]
    amounts = ["losses", "wind_water_losses", "claims", "wind_water_claims"]
    insured = pd.concat([exposure, claims])[[*_COVER, "territory", *_YEAR]].merge(kinds)
    losses = pd.concat([losses, insured.assign(**dict.fromkeys(amounts, 0.0))], ignore_index=True)
    losses.loc[losses["loss_type"] != "otc", ["wind_water_losses", "wind_water_claims"]] = float("nan")

    both = pd.concat([exposure, claims], ignore_index=True)
    money = ["aggregate_loss_cost", "total_limits_aggregate_loss_cost"]
    statewide = _sums(both, [*_COVER, *_YEAR], [*money, "claims"]).fillna(0.0)
    is_latest_liability = (statewide["coverage"] == "liability") & (
        statewide["accident_year"] == settings.latest_year
    )
    statewide[money[1]] = statewide[money[1]].where(is_latest_liability)
    both["earned_car_years"] = both["earned_car_years"].where(both["accident_year"] == settings.latest_year)
    kind = ["state", "segment", "loss_type"]
    return {
        "losses": _sums(losses, [*kind, *_YEAR], amounts[:2]),
        "statewide": statewide,
        "territories": _sums(both, [*_COVER, "territory"], ["earned_car_years", "claims"], 4).fillna(0.0),
        "territory_years": _sums(exposure, [*_COVER, "territory", *_YEAR], ["earned_car_years", money[0]], 4),
        "territory_losses": _sums(losses, [*kind, "territory", *_YEAR], amounts),
    }


def left_out(history: History, settings: AutoSettings) -> pd.DataFrame:
    period = {"first_day": settings.year_start(settings.years[0]), "latest_year": settings.latest_year}
    return history.query("auto/left_out", period)
