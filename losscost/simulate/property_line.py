"""The synthetic property coverages that a package review compares with monoline."""

from dataclasses import dataclass

import numpy as np

from losscost.simulate import segment as parts
from losscost.simulate.curves import Kind, first_party_curves
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY
from losscost.simulate.segment import Market, Segment

INLAND_MARINE_LAE = 1.10
BASE_DEDUCTIBLE = 500


@dataclass(frozen=True)
class _Plan:
    coverage: str
    policy_share: float
    loss_cost: float  # per hundred dollars of insurance
    class_groups: int = 1
    type_spread: float = 0.1
    multistate: bool = False
    largest_mean: float = 60_000


_PLANS = (
    _Plan("group_1", 0.065, 0.20, largest_mean=150_000),
    _Plan("group_2", 0.055, 0.12),
    _Plan("special_causes", 0.070, 0.10, class_groups=4),
    _Plan("inland_marine", 0.035, 0.45, class_groups=4, multistate=True),
    _Plan("crime", 0.015, 0.30, type_spread=0, multistate=True),
    _Plan("fidelity", 0.010, 0.25, type_spread=0, multistate=True),
)
_CLASSES = 8


def property_segments(rng: np.random.Generator, market: Market) -> list[Segment]:
    return [_segment(rng, market, plan) for plan in _PLANS]


def _segment(rng: np.random.Generator, market: Market, plan: _Plan) -> Segment:
    states, coverage = len(market.states), plan.coverage
    group = np.arange(_CLASSES) % plan.class_groups
    classes = parts.class_plan(
        300,
        _CLASSES,
        class_group=[f"{index + 1:02d}" for index in group],
        exposure_trend=round(rng.uniform(0.02, 0.035), 3),
    )
    mix = parts.type_mix(" ".join(TYPES_OF_POLICY))
    by_type = parts.relativities(rng, mix, plan.type_spread, states, shared=plan.multistate)
    factors = parts.implicit_factors(rng, states, shared=plan.multistate)
    if plan.multistate:  # all packages are one level
        by_type[:, 1:] = by_type[:, 1:].mean(axis=1, keepdims=True)
        factors[:, 1:] = factors[:, [1]]
    by_territory = coverage == "group_1"
    place = rng.uniform(0.8, 1.25, (states, 1, len(TERRITORIES) if by_territory else 1))
    loss_costs = (plan.loss_cost * place * rng.uniform(0.6, 1.6, (_CLASSES, 1))).round(3)
    by_group = parts.relativities(rng, np.ones(plan.class_groups), 0.12, states, shared=plan.multistate)
    kinds, kind_shares = (Kind(coverage),), [1.0]
    curves = first_party_curves(
        [4_000, 15_000, plan.largest_mean], [0.55, 0.39, 0.06], kinds, kind_shares, 0.04
    )
    if coverage == "group_2":
        causes = (Kind(coverage, cause="06", storm=True), Kind(coverage, cause="09"))
        curves = first_party_curves(curves.means, curves.weights[0], causes, [0.7, 0.3], 0.04)
    elif coverage == "inland_marine":  # its review loads for all adjustment expense
        curves = first_party_curves(curves.means, curves.weights[0], kinds, kind_shares, 0)
    return Segment(
        line="property",
        coverage=coverage,
        name=coverage,
        policy_share=plan.policy_share,
        policy_size=45_000 if by_territory else 32_000,
        classes=classes,
        terms=parts.policy_terms({np.inf: 1.0}, {250: 0.2, BASE_DEDUCTIBLE: 0.5, 1000: 0.3}),
        type_mix=mix,
        loss_costs=np.broadcast_to(loss_costs, (states, _CLASSES, len(TERRITORIES))),
        package_factors=factors,
        type_relativities=by_type,
        class_relativities=by_group[:, group],
        territory_relativities=parts.relativities(rng, market.territory_mix, 0.1 * by_territory, states),
        needed=np.ones(states),
        curves=curves,
        ground_up_trend=round(rng.uniform(0.035, 0.055), 3),
        expense_factors={"inland_marine": INLAND_MARINE_LAE},
        multistate=plan.multistate,
        rate_changes=parts.past_changes(rng),
    )
