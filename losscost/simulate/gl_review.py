"""The general liability review of a synthetic book: its selections, manual, outside data and true answers."""

import numpy as np
import pandas as pd

from losscost.simulate import gl_line, scope
from losscost.simulate.draft import Draft, expense_call, grid, price_index, stacked
from losscost.simulate.relativity_truth import group_relativities, regions, true_relativities
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY
from losscost.simulate.segment import Market, Segment
from losscost.simulate.trends import observed_trends
from losscost.simulate.world import Study, World

_LINK_AGES = np.arange(15, 243, 12)


def gl_review(world: World) -> Draft:
    market, studies = world.market, world.line("gl")
    segments = [study.segment for study in studies]
    classes = stacked([segment.classes.assign(segment=segment.name) for segment in segments])
    premises = classes["segment"].isin(["mc", "olt"])
    classes["differential"] = classes["differential"].where(premises & classes["rated"])
    classes["part"] = classes["part"].where(classes["segment"] == "local_products")
    last_forecast = scope.TREND_DATE.year + 5  # so that the review can follow later quarters too
    prices = stacked([price_index(*series, last_forecast) for series in gl_line.PRICE_TRENDS.items()])
    discounts = stacked([segment.terms.assign(segment=segment.name) for segment in segments])
    exceptions = ["state", "territory", "segment", "class_code", "action", "class_group", "differential"]
    inputs = {
        "manual/classes": classes[["segment", "class_code", "class_group", "differential", "part"]],
        "manual/class_exceptions": pd.DataFrame(columns=exceptions),
        "manual/exposure_bases": classes[["segment", "class_code", "exposure_base", "unit"]],
        "manual/deductible_discounts": discounts[["segment", "deductible", "factor"]].drop_duplicates(),
        "manual/loss_costs": stacked([_loss_costs(market, segment) for segment in segments]),
        "manual/implicit_package_factors": stacked(
            [_package_factors(market, segment) for segment in segments]
        ),
        "manual/development_constants": _development_constants(),
        "external/expense_call": expense_call(),
        "external/price_indices": prices.assign(forecast=prices["period_end"] > scope.EVALUATION_DATE),
        "external/index_weights": grid(
            {"series": "consumer_sales", "component": [*gl_line.CONSUMER_SALES]},
            weight=[*gl_line.CONSUMER_SALES.values()],
        ),
    }
    truth = {
        "statewide_indication": stacked([_indication(market, study) for study in studies]),
        "relativities": stacked([true_relativities(market, segment, "segment") for segment in segments]),
        "class_credibility": stacked([_class_indices(segment) for segment in segments if segment.multistate]),
        "severity_trend": stacked([_severity_trend(study) for study in studies]),
    }
    return Draft(
        {"studies": studies, "rounding": gl_line.ROUNDING, "a_rated": gl_line.A_RATED_GROUPS}, inputs, truth
    )


def _loss_costs(market: Market, segment: Segment) -> pd.DataFrame:
    rated = segment.classes["rated"].to_numpy()
    where, loss_costs = market.states, segment.loss_costs[:, rated]
    if segment.name == "products":
        where, loss_costs = (*where, "multistate"), loss_costs[:1]
    territories = ("all",) if segment.multistate else TERRITORIES
    codes = segment.classes["class_code"].to_numpy()[rated]
    return grid(
        {"region": where, "segment": segment.name, "class_code": codes, "territory": territories},
        loss_cost=loss_costs[:, :, : len(territories)],
    )


def _package_factors(market: Market, segment: Segment) -> pd.DataFrame:
    where = ("multistate",) if segment.name == "products" else market.states
    sold = np.flatnonzero(segment.type_mix)[1:]
    return grid(
        {"region": where, "segment": segment.name, "type_of_policy": np.array(TYPES_OF_POLICY)[sold]},
        factor=segment.package_factors[: len(where), sold],
    )


def _development_constants() -> pd.DataFrame:
    """Every state truly develops alike, so the constants are high."""
    losses = grid(
        {
            "segment": ["mc", "olt", "completed_operations"],
            "loss_type": ["bi", "pd"],
            "measure": "incurred_indemnity",
            "age": _LINK_AGES,
        },
        constant=20_000_000 + 2_000_000 * np.arange(len(_LINK_AGES)),
    )
    premium = grid(
        {
            "segment": ["mc", "olt", "local_products"],
            "loss_type": "all",
            "measure": "premium",
            "age": _LINK_AGES[:2],
        },
        constant=[60_000_000, 90_000_000],
    )
    return stacked([losses, premium])


def _indication(market: Market, study: Study) -> pd.DataFrame:
    segment = study.segment
    return grid(
        {"region": regions(market, segment), "segment": segment.name},
        indicated_change=(segment.needed @ market.state_mix if segment.multistate else segment.needed) - 1,
        expected_experience_ratio=study.expected_ratio,
        frequency_trend=segment.frequency_trend,
        exposure_trend=segment.exposure_trend,
    )


def _class_indices(segment: Segment) -> pd.DataFrame:
    groups, by_group = group_relativities(segment)
    classes = segment.classes.assign(segment=segment.name, relativity=segment.class_relativities[0])
    classes = classes[classes["rated"]]
    index = classes["relativity"] / classes["class_group"].map(dict(zip(groups, by_group[0], strict=True)))
    return classes[["segment", "class_group", "class_code"]].assign(class_index=index)


def _severity_trend(study: Study) -> pd.DataFrame:
    observed = observed_trends(study.segment, study.sample, 0, 8)
    loss_types = [name for name in observed if name != "med_pay"]
    return grid(
        {"segment": study.segment.name, "loss_type": loss_types},
        annual_trend=[observed[name] for name in loss_types],
        selected_trend=[study.trends[name] for name in loss_types],
        ground_up_trend=study.segment.ground_up_trend,
    )
