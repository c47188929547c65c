"""The package review of a synthetic book: its selections, manual and true answers."""

import numpy as np
import pandas as pd

from losscost.simulate import property_line
from losscost.simulate.draft import Draft, grid, stacked
from losscost.simulate.policies import share_of_years
from losscost.simulate.premium import CHANGE_DATES
from losscost.simulate.relativity_truth import true_relativities
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY
from losscost.simulate.segment import Market, Segment
from losscost.simulate.world import Study, World

_UNREVIEWED = ("crime", "fidelity")


def package_review(world: World) -> Draft:
    market, studies = world.market, [*world.line("property"), *world.line("gl")]
    covers = [study.segment for study in world.line("property")]
    reviewed = [study for study in studies if study.segment.name not in _UNREVIEWED]
    implicit = stacked([_implicit_factors(market, study) for study in studies])
    implicit = implicit.sort_values(["state", "type_of_policy"], kind="stable")
    factors = _package_factors(implicit)
    grouped = stacked(
        [s.classes.assign(coverage=s.name) for s in covers if s.classes["class_group"].nunique() > 1]
    )
    keys = ["state", "type_of_policy"]
    inputs = {
        "manual/implicit_factors": implicit[[*keys, "coverage"]].assign(factor=implicit["current_factor"]),
        "manual/package_factors": factors[[*keys, "part"]].assign(factor=factors["current_factor"]),
        "manual/property_loss_costs": stacked([_loss_costs(market, segment) for segment in covers]),
        "manual/property_classes": grouped[["coverage", "class_code", "class_group"]],
        "manual/loss_cost_changes": stacked([_changes(market, segment) for segment in covers]),
    }
    truth = {
        "relativities": stacked([true_relativities(market, study.segment, "coverage") for study in reviewed]),
        "implicit_factors": implicit[
            [*keys, "coverage", "current_factor", "indicated_change", "indicated_factor"]
        ],
        "package_factors": factors,
    }
    settings = {
        "studies": [study for study in reviewed if study.segment.line == "property"],
        "inland_marine_lae": property_line.INLAND_MARINE_LAE,
        "base_deductible": property_line.BASE_DEDUCTIBLE,
    }
    return Draft(settings, inputs, truth)


def _implicit_factors(market: Market, study: Study) -> pd.DataFrame:
    """`monoline` is what a type of policy's latest year costs alone, at total limits, on one scale."""
    segment, sample = study.segment, study.sample
    sold = np.flatnonzero(segment.type_mix)[1:]
    current = segment.package_factors[:, sold]
    relative = segment.type_relativities[:, sold] / segment.type_relativities[:, [0]]
    counted = (sample.attachment == 0) & segment.classes["rated"].to_numpy()[sample.risk_class]
    volume = segment.policy_share * segment.policy_size * share_of_years(segment.line, 1)
    volume *= np.mean(sample.limit_factor * counted)
    return grid(
        {"state": market.states, "type_of_policy": np.array(TYPES_OF_POLICY)[sold], "coverage": segment.name},
        part="liability" if segment.line == "gl" else "property",
        current_factor=current,
        indicated_change=relative - 1,
        indicated_factor=current * relative,
        monoline=volume * segment.type_mix[sold] / current,
    )


def _package_factors(implicit: pd.DataFrame) -> pd.DataFrame:
    keys, factors = ["state", "type_of_policy", "part"], ["current_factor", "indicated_factor"]
    weight = implicit["monoline"] / implicit.groupby(keys)["monoline"].transform("sum")
    table = implicit[keys].join(implicit[factors].mul(weight, axis=0)).groupby(keys, as_index=False).sum()
    table["current_factor"] = table["current_factor"].round(2).clip(upper=1)
    return table.assign(indicated_change=table["indicated_factor"] / table["current_factor"] - 1)


def _loss_costs(market: Market, segment: Segment) -> pd.DataFrame:
    territories = TERRITORIES if segment.name == "group_1" else ("all",)
    codes = segment.classes["class_code"].to_numpy()
    return grid(
        {"state": market.states, "coverage": segment.name, "class_code": codes, "territory": territories},
        loss_cost=segment.loss_costs[:, :, : len(territories)],
    )


def _changes(market: Market, segment: Segment) -> pd.DataFrame:
    made = np.flatnonzero(segment.rate_changes)
    dates = [CHANGE_DATES[index].isoformat() for index in made]
    keys = {"state": market.states, "coverage": segment.name, "effective_date": dates}
    return grid(keys, change=segment.rate_changes[made])
