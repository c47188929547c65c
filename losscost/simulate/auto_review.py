"""The auto review of a synthetic book: its selections, manual, outside data and true answers."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.simulate import auto_line, scope
from losscost.simulate.draft import EXPENSE_YEARS, Draft, grid, industry_losses, price_index, stacked
from losscost.simulate.scope import TERRITORIES
from losscost.simulate.segment import BASIC_LIMIT, Segment, average_cost
from losscost.simulate.trends import observed_trends
from losscost.simulate.world import Study, World

_TREND_DEDUCTIBLES = {"otc": [250, 500, 1000], "collision": [500, 1000, 2000]}
_MED_PAY = {500: 0.006, 1000: 0.01, 2000: 0.015, 5000: 0.025}
_PUBLIC = {  # liability and physical damage, over trucks
    "taxis_limousines": (4.0, 1.2),
    "school_church_buses": (0.6, 0.8),
    auto_line.PUBLIC_CLASS: (1.5, 1.0),
    "van_pools": (1.3, 1.1),
}
_HIRED_AUTOS_RATIO = 0.002


def auto_review(world: World) -> Draft:
    states, studies = world.market.states, world.line("auto")
    segments = [study.segment for study in studies]
    damage = [segment for segment in segments if segment.vehicles]
    prices = price_index("repair_prices", 0.035, scope.LATEST_YEAR)
    inputs = {
        "manual/loss_costs": _loss_costs(states, segments),
        "manual/relativities": _relativities(states),
        "manual/med_pay_relativities": grid(
            {
                "state": states,
                "vehicle_class": ["ttt", "ppt", *_PUBLIC],
                "territory": TERRITORIES,
                "limit": [*_MED_PAY],
            },
            relativity=[*_MED_PAY.values()],
        ),
        "manual/classes": stacked(
            [_classes(*pair) for pair in zip(segments[::3], segments[1::3], strict=True)]
        ),
        "manual/age_factors": _factors(
            damage, "vehicle_age", np.arange(len(auto_line.AGE_FACTORS)) + 1, auto_line.AGE_FACTORS
        ),
        "manual/price_factors": _factors(
            damage, "original_cost_new", auto_line.PRICE_BANDS, auto_line.PRICE_FACTORS
        ),
        "manual/deductible_factors": stacked(
            [
                _factors([s], "deductible", s.terms["deductible"].to_numpy(), s.terms["factor"].to_numpy())
                for s in damage
            ]
        ),
        "manual/limit_factors": stacked([_limit_factors(s) for s in segments if not s.vehicles]),
        "external/expenses": _expenses(),
        "external/price_indices": prices.tail(20),
    }
    truth = {
        "statewide_indication": stacked([_indication(states, study) for study in studies]),
        "territory_indication": stacked(
            [
                grid(_keys(states, s) | {"territory": TERRITORIES}, index_to_state=s.territory_relativities)
                for s in segments
            ]
        ),
        "loss_trend": stacked([_loss_trend(study) for study in studies]),
        "ocn_trend": pd.DataFrame(
            [(s.name, s.coverage, s.exposure_trend) for s in damage],
            columns=["segment", "coverage", "indicated_trend"],
        ),
        "trend_fits": stacked(
            [_trend_fits(study) for study in studies if study.segment.vehicles or study is studies[0]]
        ),
    }
    settings = {
        "studies": studies,
        "expense_factors": auto_line.EXPENSE_FACTORS,
        "trend_deductibles": _TREND_DEDUCTIBLES,
        "hired_autos_ratio": _HIRED_AUTOS_RATIO,
    }
    return Draft(dict(settings), inputs, truth)


def _keys(states: tuple[str, ...], segment: Segment) -> dict[str, ArrayLike]:
    return {"state": states, "segment": segment.name, "coverage": segment.coverage}


def _loss_costs(states: tuple[str, ...], segments: list[Segment]) -> pd.DataFrame:
    def rows(vehicle_class: str, coverage: str, territory: ArrayLike, loss_cost: ArrayLike) -> pd.DataFrame:
        limit = str(BASIC_LIMIT) if coverage == "liability" else "all"
        keys = {"state": states, "vehicle_class": vehicle_class, "coverage": coverage, "limit": limit}
        return grid(keys | {"territory": territory}, loss_cost=loss_cost)

    trucks = segments[0].loss_costs[:, 0]  # the first class has a factor of 1
    return stacked(
        [
            *(rows(s.name, s.coverage, TERRITORIES, s.loss_costs[:, 0]) for s in segments),
            rows("auto_dealers", "liability", TERRITORIES, np.round(1.6 * trucks)),
            rows(
                "hired_autos", "liability", "all", (1.35 * _HIRED_AUTOS_RATIO * trucks.mean(axis=1)).round(2)
            ),
        ]
    )


def _relativities(states: tuple[str, ...]) -> pd.DataFrame:
    rows = [(name, "specified_causes", name, "otc", 0.6) for name in ("ttt", "ppt")]
    for name, (liability, damage) in _PUBLIC.items():
        rows.append((name, "liability", "ttt", "liability", liability))
        rows += [(name, each, "ttt", each, damage) for each in ("otc", "specified_causes", "collision")]
    columns = ["state", "vehicle_class", "coverage", "base_class", "base_coverage", "relativity"]
    return pd.DataFrame([(state, *row) for state in states for row in rows], columns=columns)


def _classes(liability: Segment, damage: Segment) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "class_code": liability.classes["class_code"],
            "segment": np.where(liability.classes["rated"], liability.name, auto_line.PUBLIC_CLASS),
            "liability_factor": liability.classes["factor"],
            "physical_damage_factor": damage.classes["factor"],
        }
    )


def _factors(segments: list[Segment], key: str, levels: ArrayLike, factors: ArrayLike) -> pd.DataFrame:
    return stacked(
        [grid({"segment": s.name, "coverage": s.coverage, key: levels}, factor=factors) for s in segments]
    )


def _limit_factors(segment: Segment) -> pd.DataFrame:
    costs = np.array([average_cost(segment.curves, 0, 0, limit) for limit in auto_line.LIMITS])
    return grid({"segment": segment.name, "limit": [*auto_line.LIMITS]}, factor=(costs / costs[0]).round(2))


def _expenses() -> pd.DataFrame:
    losses, loads = industry_losses(), auto_line.EXPENSE_FACTORS
    liability = [
        grid(
            {"expense_group": group, "calendar_year": EXPENSE_YEARS},
            incurred_losses=losses,
            allocated_lae=0.1 * losses,
            unallocated_lae=np.round(1.1 * losses * (loads[group] - 1)),
        )
        for group in ("bi", "pd")
    ]
    keys: dict[str, ArrayLike] = {"expense_group": "physical_damage", "calendar_year": EXPENSE_YEARS}
    return stacked(
        [*liability, grid(keys, incurred_losses=losses, all_lae=np.round(losses * (loads["otc"] - 1)))]
    )


def _indication(states: tuple[str, ...], study: Study) -> pd.DataFrame:
    keys = _keys(states, study.segment)
    return grid(
        keys, indicated_change=study.segment.needed - 1, expected_experience_ratio=study.expected_ratio
    )


def _loss_trend(study: Study) -> pd.DataFrame:
    segment, loss_types = study.segment, study.segment.curves.loss_types
    severity = np.array([study.trends[name] for name in loss_types])
    return grid(
        {"segment": segment.name, "loss_type": loss_types},
        selected_severity_trend=severity,
        selected_frequency_trend=segment.frequency_trend,
        annual_trend=(1 + severity) * (1 + segment.frequency_trend) - 1,
        ground_up_trend=segment.ground_up_trend,
    )


def _trend_fits(study: Study) -> pd.DataFrame:
    """Both segments' liability claims are alike, so one stands for `all`."""
    segment = study.segment
    rows = [
        (segment.name if deductible else "all", loss_type, str(deductible or "all"), "severity", change)
        for deductible in _TREND_DEDUCTIBLES.get(segment.coverage, [0])
        for loss_type, change in observed_trends(segment, study.sample, deductible, 4).items()
    ]
    return pd.DataFrame(rows, columns=["segment", "loss_type", "deductible", "measure", "annual_change"])
