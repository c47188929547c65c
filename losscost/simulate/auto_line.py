"""The synthetic commercial auto line. A policy is a fleet of like vehicles with one coverage."""

import numpy as np
import pandas as pd

from losscost.simulate import segment as parts
from losscost.simulate.curves import (
    Curves,
    Kind,
    first_party_curves,
    largeness,
    liability_speeds,
    pareto_weights,
    shares,
)
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY
from losscost.simulate.segment import BASIC_LIMIT, Market, Segment

EXPENSE_FACTORS = {"bi": 1.07, "pd": 1.09, "otc": 1.12, "collision": 1.12}
LIMITS = {1e5: 0.05, 3e5: 0.08, 5e5: 0.12, 1e6: 0.70, 2e6: 0.05}
DEDUCTIBLES = {
    "liability": {0: 1.0},
    "otc": {0: 0.10, 250: 0.30, 500: 0.35, 1000: 0.20, 2000: 0.05},
    "collision": {250: 0.10, 500: 0.45, 1000: 0.30, 2000: 0.10, 5000: 0.05},
}
BASE_DEDUCTIBLE = 500
PUBLIC_CLASS = "other_buses"  # written with the trucks, and no part of their experience

AGE_FACTORS = np.array([1.0, 0.95, 0.9, 0.85, 0.8, 0.74, 0.68, 0.62, 0.56, 0.5])  # from age 1
# A factor is the root of the price, in bands narrow enough that the mean factor trends smoothly.
PRICE_BANDS = np.append(0, np.round(5_000 * 1.12 ** np.arange(36), -2)).astype(np.int64)
PRICE_FACTORS = np.sqrt(np.maximum(PRICE_BANDS, 4_500) / 30_000).round(3)
MEDIAN_PRICE = 45_000  # at the trend date

_CLASS_FACTORS = {  # liability, physical damage
    "ttt": [(1.0, 1.0), (1.2, 1.05), (1.45, 1.15), (1.8, 1.3), (1.5, 1.0)],
    "ppt": [(1.0, 1.0), (1.15, 1.1), (0.9, 0.95)],
}
_COVERAGES = {  # share of policies, policy size, base loss cost
    "liability": (0.075, 40_000, 620),
    "otc": (0.045, 9_000, 170),
    "collision": (0.040, 20_000, 360),
}


def auto_segments(rng: np.random.Generator, market: Market) -> list[Segment]:
    liability_trend = round(rng.uniform(0.04, 0.07), 3)  # the review fits one to both segments
    place = rng.uniform(0.8, 1.25, (len(market.states), 1, len(TERRITORIES)))
    segments = []
    for name in _CLASS_FACTORS:
        ocn_trend = round(rng.uniform(0.01, 0.025), 3)
        for coverage, (share, size, base) in _COVERAGES.items():
            liability = coverage == "liability"
            curves = _curves(coverage)
            classes = _classes(name, liability, ocn_trend)
            manual = np.round(base * place * rng.uniform(0.85, 1.15, (len(market.states), 1, 1)))
            by_type = np.ones((len(market.states), len(TYPES_OF_POLICY)))
            segments.append(
                Segment(
                    line="auto",
                    coverage=coverage,
                    name=name,
                    policy_share=share,
                    policy_size=size,
                    classes=classes,
                    terms=_terms(coverage, curves),
                    type_mix=np.eye(len(TYPES_OF_POLICY))[0],
                    loss_costs=manual * classes["factor"].to_numpy()[:, None],
                    package_factors=by_type,
                    type_relativities=by_type,
                    class_relativities=np.ones((len(market.states), len(classes))),
                    territory_relativities=parts.relativities(
                        rng, market.territory_mix, 0.1, len(market.states)
                    ),
                    needed=np.ones(len(market.states)),
                    curves=curves,
                    ground_up_trend=liability_trend if liability else round(rng.uniform(0.03, 0.055), 3),
                    frequency_trend=-0.01 if coverage == "collision" else 0.0,
                    basic_limit=BASIC_LIMIT if liability else np.inf,
                    expense_factors=EXPENSE_FACTORS,
                    vehicles=not liability,
                    rate_changes=parts.past_changes(rng),
                )
            )
    return segments


def _classes(name: str, liability: bool, ocn_trend: float) -> pd.DataFrame:
    factors = np.array(_CLASS_FACTORS[name])[:, 0 if liability else 1]
    public = (np.arange(len(factors)) == len(factors) - 1) & (name == "ttt")
    return parts.class_plan(
        100 if name == "ttt" else 200,
        len(factors),
        weight=np.where(public, 0.1, 1.0),
        rated=~public,
        factor=factors,
        size_factor=1.0 if liability else factors,
        exposure_trend=0.0 if liability else ocn_trend,
    )


def _terms(coverage: str, curves: Curves) -> pd.DataFrame:
    if coverage == "liability":
        return parts.policy_terms(LIMITS, DEDUCTIBLES[coverage])
    terms = parts.policy_terms({np.inf: 1.0}, DEDUCTIBLES[coverage])
    cost = {
        deductible: parts.average_cost(curves, 0, deductible, np.inf) for deductible in terms["deductible"]
    }
    return terms.assign(factor=[round(value / cost[BASE_DEDUCTIBLE], 3) for value in cost.values()])


def _curves(coverage: str) -> Curves:
    if coverage == "collision":
        return first_party_curves([2_500, 7_000, 18_000], [0.45, 0.45, 0.10], (Kind(coverage),), [1.0], 0)
    if coverage == "otc":
        # Fire, theft, glass, wind, water and the rest. Glass claims are small; storms come in all sizes.
        causes = ("01", "02", "03", "06", "07", "09")
        kinds = tuple(Kind(coverage, cause=cause, storm=cause in ("06", "07")) for cause in causes)
        by_size = [[1, 4, 55, 17, 3, 20], [5, 20, 10, 17, 3, 45], [25, 35, 0, 17, 3, 20]]
        return first_party_curves([900, 3_000, 10_000], [0.5, 0.4, 0.1], kinds, by_size, 0)
    means = np.round(1_000 * 10 ** (np.arange(8) / 2), -1)
    injury = 0.05 + 0.65 * largeness(means, 20_000)
    return Curves(
        means=means,
        weights=pareto_weights(means, 9_000, 1.6)[None, :],
        alae=0.12 * means * (1 - largeness(means, 80_000)),
        kinds=(Kind("bi"), Kind("pd"), Kind("bi", "pd", 0.3)),
        kind_shares=shares(np.column_stack([injury, 0.88 - injury, np.full(len(means), 0.12)]))[None, :],
        speed_shares=liability_speeds(means),
        prompt_years=0.4,
        slow_years=0.9,
    )
