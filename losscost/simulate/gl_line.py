"""The synthetic general liability line: class plan, loss costs, curves and true relativities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from losscost.simulate import segment as parts
from losscost.simulate.curves import Curves, Kind, largeness, liability_speeds, pareto_weights, shares
from losscost.simulate.scope import TERRITORIES, Floats
from losscost.simulate.segment import BASIC_LIMIT, Market, Segment

ULAE_RATIO = 0.07
ILF_TABLES = 3
PRICE_TRENDS = {
    "manufacturers_sales": 0.02,
    "contractors_payroll": 0.03,
    "government_expenditures": 0.025,
    "goods": 0.015,
    "services": 0.025,
}
CONSUMER_SALES = {"goods": 0.6, "services": 0.4}
ROUNDING = {0: 0.001, 0.25: 0.01, 10: 0.1, 100: 1}  # a loss cost from this much up has this step

_BASES = {
    "sales": "manufacturers_sales",
    "payroll": "contractors_payroll",
    "retail": "consumer_sales",
    "public": "government_expenditures",
    "area": "none",
}
_EXPOSURE_TRENDS = PRICE_TRENDS | {
    "consumer_sales": sum(weight * PRICE_TRENDS[name] for name, weight in CONSUMER_SALES.items()),
    "none": 0.0,
}
LIMITS = {1e5: 0.03, 3e5: 0.04, 5e5: 0.08, 1e6: 0.62, 2e6: 0.14, 5e6: 0.06, 1e7: 0.03}
_DEDUCTIBLES = {0: 0.72, 500: 0.10, 1000: 0.10, 2500: 0.08}
_TABLE_MIX = (0.22, 0.38, 0.40)


@dataclass(frozen=True)
class _Plan:
    name: str
    coverage: str
    policy_share: float
    first_group: int
    group_bases: str  # the exposure base of each rated class group
    group_size: int
    packages: str
    frequency_trend: float

    @property
    def a_rated_group(self) -> str:
        return f"{self.first_group + 8:02d}"


_PLANS = (
    _Plan("mc", "premises", 0.150, 41, "payroll payroll payroll sales sales", 9, "33 34 35 36 37 38", 0.0),
    _Plan(
        "olt", "premises", 0.150, 51, "retail retail retail area area public", 9, "31 32 33 34 35 36", -0.01
    ),
    _Plan("products", "products", 0.055, 61, "sales sales sales sales", 6, "34 36 37", -0.015),
    _Plan("local_products", "products", 0.075, 71, "sales sales payroll payroll", 6, "34 36 37 38", -0.005),
)
A_RATED_GROUPS = [plan.a_rated_group for plan in _PLANS]


def gl_segments(rng: np.random.Generator, market: Market) -> list[Segment]:
    # One trend and one curve a table for the whole line, as an increased limits review assumes.
    trend = round(rng.uniform(0.045, 0.07), 3)
    means = np.round(500 * 10 ** (np.arange(11) / 2), -1)
    sizes = np.array([6_000, 9_000, 13_000]) * rng.uniform(0.9, 1.1, ILF_TABLES)
    shapes = np.array([1.50, 1.35, 1.20]) + rng.uniform(-0.04, 0.04, ILF_TABLES)
    weights = np.array([pareto_weights(means, *pair) for pair in zip(sizes, shapes, strict=True)])
    weights = shares(np.maximum(weights, 1e-9))
    return [_segment(rng, market, plan, _curves(plan, means, weights), trend) for plan in _PLANS]


def _curves(plan: _Plan, means: Floats, weights: Floats) -> Curves:
    """Each table's curve twice: policies with a deductible have no fringe and no medical payments."""
    large, nil = largeness(means, 15_000), np.zeros(len(means))
    injury = 0.35 + 0.35 * large
    kinds = [Kind("bi"), Kind("pd"), Kind("bi", "pd", 0.25)]
    full = with_deductible = [injury, 0.95 - injury, nil + 0.05]
    if plan.coverage == "premises":
        kinds += [Kind("fringe"), Kind("bi", "med_pay", 0.2)]
        full, with_deductible = [*full, nil + 0.07, 0.08 * (1 - large)], [*full, nil, nil]
    return Curves(
        means=means,
        weights=np.vstack([weights, weights]),
        alae=0.3 * means * (1 - largeness(means, 80_000)),
        kinds=tuple(kinds),
        kind_shares=np.repeat(shares(np.transpose([full, with_deductible], (0, 2, 1))), ILF_TABLES, axis=0),
        speed_shares=liability_speeds(means),
        prompt_years=0.6,
        slow_years=1.3,
    )


def _classes(rng: np.random.Generator, plan: _Plan) -> pd.DataFrame:
    """Every group has the same mix of tables, so that all develop and trend alike, as the review assumes."""
    bases = plan.group_bases.split()
    groups = [f"{plan.first_group + index:02d}" for index in range(len(bases))] + [plan.a_rated_group]
    counts = [plan.group_size] * len(bases) + [ILF_TABLES]
    base = np.repeat([*bases, bases[0]], counts)
    count = len(base)
    series = [_BASES[name] for name in base]
    differential = np.exp(rng.normal(0, 0.6, count)).round(2)
    differential[:: plan.group_size] = 1.0
    return parts.class_plan(
        plan.first_group * 10,
        count,
        class_group=np.repeat(groups, counts),
        weight=np.outer(rng.uniform(0.6, 1.5, count // ILF_TABLES), _TABLE_MIX).ravel(),
        rated=np.arange(count) < count - ILF_TABLES,
        curve=np.arange(count) % ILF_TABLES,
        exposure_base=series,
        exposure_trend=[_EXPOSURE_TRENDS[name] for name in series],
        unit=1000,
        differential=differential,
        base_loss_cost=np.repeat(rng.uniform(1.5, 4, len(groups)), counts) * np.where(base == "area", 25, 1),
        part=np.where(base == "payroll", "completed_operations", "local_products"),
    )


def _terms(plan: _Plan, curves: Curves) -> pd.DataFrame:
    terms = parts.policy_terms(LIMITS, _DEDUCTIBLES)
    cost = {d: parts.average_cost(curves, range(ILF_TABLES), d, BASIC_LIMIT) for d in _DEDUCTIBLES}
    terms["factor"] = [round(cost[deductible] / cost[0], 3) for deductible in terms["deductible"]]
    terms["curve"] = np.where(terms["deductible"] > 0, ILF_TABLES, 0)
    if plan.coverage != "premises":
        return terms
    # Excess cover is bought by very large risks, which is what makes it informative about the tail.
    excess = parts.policy_terms({5e6: 0.02, 1e7: 0.01}, {0: 1.0}).assign(
        attachment=[500_000, 1_000_000], size=30.0
    )
    return pd.concat([terms, excess], ignore_index=True)


def _segment(rng: np.random.Generator, market: Market, plan: _Plan, curves: Curves, trend: float) -> Segment:
    states, multistate = len(market.states), plan.coverage == "products"
    classes = _classes(rng, plan)
    mix = parts.type_mix(plan.packages)
    by_state = np.ones(states) if plan.name == "products" else rng.uniform(0.8, 1.25, states)
    by_territory = np.ones((states, len(TERRITORIES))) if multistate else rng.uniform(0.8, 1.25, (states, 3))
    by_class = (classes["base_loss_cost"] * classes["differential"]).to_numpy()
    return Segment(
        line="gl",
        coverage=plan.coverage,
        name=plan.name,
        policy_share=plan.policy_share,
        policy_size=50_000,
        classes=classes,
        terms=_terms(plan, curves),
        type_mix=mix,
        loss_costs=_tiered(np.einsum("s,c,st->sct", by_state, by_class, by_territory)),
        package_factors=parts.implicit_factors(rng, states, shared=plan.name == "products"),
        type_relativities=parts.relativities(rng, mix, 0.07, states, shared=multistate),
        class_relativities=_class_relativities(rng, classes, states, multistate),
        territory_relativities=parts.relativities(
            rng, market.territory_mix, 0.1 * (plan.name == "olt"), states
        ),
        needed=parts.relativities(rng, market.state_mix, 0.08 * (plan.name == "local_products"), 1)[0],
        curves=curves,
        ground_up_trend=trend,
        frequency_trend=plan.frequency_trend,
        basic_limit=BASIC_LIMIT,
        expense_factors=dict.fromkeys(curves.loss_types, 1 + ULAE_RATIO),
        multistate=multistate,
        rate_changes=parts.past_changes(rng),
    )


def _class_relativities(
    rng: np.random.Generator, classes: pd.DataFrame, states: int, multistate: bool
) -> Floats:
    """Premises differentials are right, so only groups are off. Products classes are also off one by one."""
    result = np.ones((states, len(classes)))
    groups = classes[classes["rated"]].groupby("class_group")["weight"]
    by_group = parts.relativities(rng, groups.sum(), 0.1, states, shared=multistate)
    for index, (_, weights) in enumerate(groups):
        within = parts.relativities(rng, weights, 0.17 * multistate, states, shared=True)
        result[:, weights.index] = by_group[:, [index]] * within
    return result


def _tiered(loss_costs: Floats) -> Floats:
    step = np.array(list(ROUNDING.values()))[np.searchsorted(list(ROUNDING), loss_costs, side="right") - 1]
    tiered: Floats = (np.round(loss_costs / step) * step).round(3)
    return tiered
