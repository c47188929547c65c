"""The increased limits review of a synthetic book: its selections, manual and true answers."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.simulate.curves import Curves
from losscost.simulate.draft import Draft, expense_call, grid, stacked
from losscost.simulate.gl_line import ILF_TABLES, LIMITS, ULAE_RATIO
from losscost.simulate.policies import share_of_years
from losscost.simulate.scope import Floats
from losscost.simulate.trends import LATEST_YEAR_BACK, reviewed_occurrences, scale_before
from losscost.simulate.world import World

REGION = "synthetic_region"
_LIMITS = np.array([100, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000, 10000]) * 1000
_AGGREGATES = {1: 0.97, 2: 1.0, 3: 1.01, 5: 1.02}  # multiples of the limit, and today's effect on the factor
_LAYERS = [round(step * 10**power) for power in range(1, 8) for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)] + [
    10**8
]
_TRUNCATION_POINTS = [25_000, 50_000, 100_000, 150_000, 250_000, 500_000, 750_000, 1_000_000, 2_000_000]
_OCCURRENCES_IN_TAIL = 60
_LAST_LAG = 5
_RISK_LOAD = {
    "lambda": 2e-7,
    "count_dispersion": 1.5,
    "frequency_variance": 0.004,
    "severity_variance": 0.002,
    "insurer_occurrences": 400,
}
_TABLE_OCCURRENCES = (150, 170, 120)


def ilf_review(world: World, records: int) -> Draft:
    segment = world.premises[0].segment
    curves, tables = segment.curves, range(ILF_TABLES)
    keys: dict[str, ArrayLike] = {"region": REGION, "ilf_table": np.arange(ILF_TABLES) + 1}
    costs = stacked([_occurrence_factors(curves, table) for table in tables])
    true_factors = costs["indicated_factor"].to_numpy().reshape(ILF_TABLES, -1)
    drift = np.random.default_rng([world.seed, 3]).uniform(0.85, 1.05, (ILF_TABLES, 1))
    current = (1 + (true_factors - 1) * drift).round(2)
    aggregates = grid(
        keys | {"limit": _LIMITS, "aggregate_limit": [*_AGGREGATES]},
        current_factor=(current[:, :, None] * [*_AGGREGATES.values()]).round(2),
    )
    classes = stacked([study.segment.classes for study in world.line("gl")])
    inputs = {
        "manual/class_tables": classes[["class_code"]].assign(ilf_table=classes["curve"] + 1),
        "manual/occurrence_factors": grid(keys | {"limit": _LIMITS}, current_factor=current),
        "manual/aggregate_factors": aggregates.assign(
            aggregate_limit=aggregates["limit"] * aggregates["aggregate_limit"]
        ),
        "external/expense_call": expense_call(),
        "given/frequency_parameters": grid(
            {"region": "multistate", "component": [1, 2]}, weight=[0.9, 0.1], r=[1.0, 2.0], beta=[100.0, 4.0]
        ),
    }
    settled = np.array([curves.settled_by(table, _LAST_LAG - 1) for table in tables])
    lags = np.diff(settled, prepend=0, append=1)
    ratios = lags[:, 1:4] / lags[:, :3]
    limited = np.array([curves.limited_average(table, [*LIMITS]) for table in tables])
    truth = {
        "occurrence_factors": costs,
        "severity_parameters": grid(
            keys | {"component": np.arange(len(curves.means)) + 1},
            mean=curves.means,
            weight=curves.weights[:ILF_TABLES],
        ),
        "alae": grid(
            keys,
            average_alae_ratio=_past_alae_ratios(world),
            total_limits_severity=limited @ [*LIMITS.values()],
            alae_per_occurrence=curves.weights[:ILF_TABLES] @ curves.alae,
        ),
        "lag_weights": grid(keys | {"lag": np.arange(_LAST_LAG) + 1}, weight=lags),
        "lag_parameters": grid(keys, r1=ratios[:, 0], r2=ratios[:, 1], r3=ratios[:, 2]),
        "trend_period": grid({"region": [REGION]}, selected_trend=segment.ground_up_trend),
    }
    settings = {
        "region": REGION,
        "limits": _LIMITS.tolist(),
        "layers": _LAYERS,
        "last_lag": _LAST_LAG,
        "trend": segment.ground_up_trend,
        "truncation_points": _truncation_points(world, records),
        "ulae": ULAE_RATIO,
        "risk_load": _RISK_LOAD,
        "table_occurrences": _TABLE_OCCURRENCES,
    }
    return Draft(settings, inputs, truth)


def _occurrence_factors(curves: Curves, table: int) -> pd.DataFrame:
    severity = curves.limited_average(table, _LIMITS)
    alae = curves.weights[table] @ curves.alae
    ulae = ULAE_RATIO * (severity + alae)
    process, parameter = _risk_loads(curves, table)
    expected = severity + alae + ulae
    cost = expected + process + parameter
    return grid(
        {"region": REGION, "ilf_table": table + 1, "limit": _LIMITS},
        limited_average_severity=severity,
        alae=alae,
        ulae=ulae,
        process_risk_load=process,
        parameter_risk_load=parameter,
        indicated_factor=cost / cost[0],
        factor_without_risk_load=expected / expected[0],
    )


def _risk_loads(curves: Curves, table: int) -> tuple[Floats, Floats]:
    """Meyers' competitive market loads on the true curve and the true mix of limits."""
    scale = 1 + np.sqrt(3 * _RISK_LOAD["severity_variance"]) * np.array([[-1], [0], [1]])
    chance = np.array([1, 4, 1]) / 6
    own = scale * curves.limited_average(table, _LIMITS / scale)
    book = scale * curves.limited_average(table, np.array([*LIMITS]) / scale) @ [*LIMITS.values()]
    process = chance @ (
        scale**2 * curves.limited_square(table, _LIMITS / scale) + _RISK_LOAD["count_dispersion"] * own**2
    )
    joint = (chance * book) @ own
    parameter = _RISK_LOAD["frequency_variance"] * _RISK_LOAD["insurer_occurrences"] * joint
    parameter += _TABLE_OCCURRENCES[table] * (joint - (chance @ own) * (chance @ book))
    return _RISK_LOAD["lambda"] * process, 2 * _RISK_LOAD["lambda"] * parameter


def _by_table(world: World, values: list[Floats]) -> Floats:
    """Amounts per ground-up occurrence of each premises sample, as totals per policy of the whole book."""
    total = np.zeros(ILF_TABLES)
    for study, value in zip(world.premises, values, strict=True):
        weights = (
            reviewed_occurrences(study.segment, study.sample) * study.segment.policy_share / len(study.sample)
        )
        total += np.bincount(study.sample.curve % ILF_TABLES, weights * value)
    return total


def _past_alae_ratios(world: World) -> Floats:
    """ALAE over indemnity in the middle of the seven years that the review averages."""
    alae, total = [], []
    for study in world.premises:
        sample, cost = study.sample, study.segment.curves.cost
        scale = scale_before(study.segment, sample, LATEST_YEAR_BACK + 4)
        alae.append(cost(sample.curve, scale, sample.deductible, 0).sum(axis=1))
        total.append(cost(sample.curve, scale, sample.deductible, sample.limit).sum(axis=1))
    return _by_table(world, alae) / (_by_table(world, total) - _by_table(world, alae))


def _truncation_points(world: World, records: int) -> list[int]:
    """For each table, the highest point that enough occurrences of five payment years should pass."""
    per_policy = _by_table(world, [np.ones(len(study.sample)) for study in world.premises])
    occurrences = per_policy * share_of_years("gl", 5) * records / world.records_a_policy
    survival = world.premises[0].segment.curves.survival
    return [
        max(
            (point for point in _TRUNCATION_POINTS if count * survival(table, point) >= _OCCURRENCES_IN_TAIL),
            default=_TRUNCATION_POINTS[0],
        )
        for table, count in enumerate(occurrences)
    ]
