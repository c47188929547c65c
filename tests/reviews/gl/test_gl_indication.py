"""The general liability indication on other states, other years, other tables and thin data."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from losscost.errors import InputError
from losscost.reviews.calculation import Calculation
from tests.reviews.filings import changed, figure, filed, filed_inputs

MC = {"region": "SD", "segment": "mc"}
POOLED = {"region": "multistate", "segment": "mc", "loss_type": "bi", "deductible_basis": "full"}
INDEMNITY = POOLED | {"measure": "incurred_indemnity"}


def changes(review):
    rows = review["statewide_indication"]
    return dict(zip(rows.names(), rows.key("indicated_change"), strict=True))


def warnings(review):
    return " ".join(note.text for note in review.notes if note.warning)


def without(query):
    return lambda frame: frame.query(f"not ({query})")


def with_rows(*rows):
    def added(frame):
        return pd.concat([frame, pd.DataFrame(rows)], ignore_index=True).fillna({"reason": ""})

    return added


def edited(edit, *overrides):
    inputs = filed_inputs("gl").with_settings(overrides)
    parts = {
        part: {n: edit(f.copy()) for n, f in getattr(inputs, part).items()} for part in ("tables", "given")
    }
    return Calculation(replace(inputs, **parts))


def test_a_state_has_the_same_answer_alone_or_with_others():
    def twinned(frame):
        place = next((name for name in ("region", "state") if name in frame), None)
        return (
            pd.concat([frame, frame[frame[place] == "SD"].assign(**{place: "ND"})], ignore_index=True)
            if place
            else frame
        )

    found = changes(edited(twinned, 'states=["ND", "SD"]', "state.ND.prior_effective_date=2020-06-01"))
    alone = changes(filed("gl"))
    assert found == alone | {"ND/mc": alone["SD/mc"], "ND/olt": alone["SD/olt"]}


@pytest.mark.parametrize(("years", "months"), [(7, 0), (0, 3), (0, 9)])
def test_another_calendar_gives_the_same_changes(years, months):
    shift = pd.DateOffset(years=years, months=months)

    def moved(frame):
        if "accident_year" in frame:
            frame["accident_year"] += years + (months > 0)
        if "period_end" in frame:
            frame["period_end"] = (
                pd.to_datetime(frame["period_end"]) + shift + pd.offsets.MonthEnd(0)
            ).astype(str)
        return frame

    dates = {
        "effective_date": date(2021, 6, 1),
        "state.SD.prior_effective_date": date(2020, 6, 1),
        "indication.multistate_effective_date": date(2021, 7, 1),
        "evaluation_date": date(2020, 3, 31),
    }
    review = edited(moved, *(f"{key}={(day + shift).date()}" for key, day in dates.items()))
    assert changes(review) == changes(filed("gl"))
    assert list(review["exposure_trend"].key("annual_trend")) == list(
        filed("gl")["exposure_trend"].key("annual_trend")
    )


def test_a_selected_link_reaches_the_indication():
    review = changed("gl", given={"development": with_rows(INDEMNITY | {"age": 15, "link_ratio": 2.0})})
    assert figure(review, "development", "best_3_of_5", **INDEMNITY, age=15) == 1.61
    assert figure(review, "development", "weighted_link_ratio", **INDEMNITY | MC, age=15) == 1.893
    assert changes(review)["SD/mc"] > changes(filed("gl"))["SD/mc"]


def test_a_selected_ulae_ratio_replaces_the_mean_in_the_factor():
    total = changed("gl", "indication.ulae_ratio=0.1")["ulae"].where(calendar_year="all")
    assert (total.key("ulae_ratio")[0], total.key("ulae_factor")[0]) == (0.08, 1.1)


def test_the_alae_base_comes_from_a_second_set_of_triangles():
    def doubled(cells):
        indemnity = cells.query("measure == 'incurred_indemnity'")
        return pd.concat(
            [cells, indemnity.assign(measure="base_indemnity", value=2 * indemnity["value"])],
            ignore_index=True,
        )

    losses = filed_inputs("gl").tables["losses"].query("segment == 'mc'")
    base = losses.assign(indemnity_at_alae_limit=2 * losses["incurred_indemnity"])
    given = {"alae_base": None, "ultimates": without("segment == 'mc'")}
    review = changed("gl", triangles=doubled, base_losses=base, given=given)
    latest = figure(review, "triangles", "value", **INDEMNITY, accident_year=2019)
    assert figure(
        review,
        "alae_base",
        "base_indemnity",
        region="multistate",
        segment="mc",
        loss_type="bi",
        accident_year=2019,
    ) == pytest.approx(2 * latest * 2.289)
    # Twice the volume against the same constant.
    links = INDEMNITY | MC | {"measure": "base_indemnity", "age": 15}
    assert figure(review, "development", "credibility", **links) == pytest.approx(389_956 / 1_889_956)
    factor = figure(review, "development", "factor_to_ultimate", **links)
    assert figure(review, "ultimates", "base_indemnity", **POOLED | MC, accident_year=2019) == pytest.approx(
        655_650 * factor
    )


def test_average_factors_are_weighted_by_loss_costs():
    rows = [
        ("10", "none", 100),
        ("10", "contractors_payroll", 300),
        ("33", "none", 100),
        ("31", "manufacturers_sales", 100),
    ]
    new = [
        MC | {"type_of_policy": t, "exposure_base": b, "accident_year": 2017, "aggregate_loss_cost": a}
        for t, b, a in rows
    ]
    review = changed(
        "gl",
        aggregate_loss_costs=lambda frame: with_rows(*new)(without("segment == 'mc'")(frame)),
        given={"average_factors": without("segment == 'mc'")},
    )
    found = review["average_factors"].where(**MC)
    assert list(found.key("exposure_trend")) == [
        round((1 + 3 * 1.016 ** (59 / 12)) / 4, 3),
        round((1 + 1.009 ** (59 / 12)) / 2, 3),
    ]
    assert list(found.key("package_factor")) == [1, 0.929]  # 0.858, and 1 for a type that has none


def test_local_products_are_built_up_state_by_state():
    def with_local_triangles(cells):
        products = cells.query("segment == 'products' and measure != 'premium'")
        return pd.concat([cells, products.assign(segment="local_products")], ignore_index=True)

    place = {"loss_type": "bi", "deductible_basis": "full", "accident_year": 2019}
    parts = [("SD", "completed_operations"), ("IA", "completed_operations"), ("SD", "local_products")]
    rows = [
        place | {"region": r, "segment": s, "incurred_indemnity": 1000.0, "incurred_alae": 100.0}
        for r, s in parts
    ]
    others = without("segment in ('local_products', 'completed_operations')")
    review = changed(
        "gl",
        triangles=with_local_triangles,
        losses=lambda frame: with_rows(*rows)(others(frame)),
        given={
            "ultimates": lambda frame: with_rows(*(row | {"base_indemnity": 2000.0} for row in rows))(
                others(frame)
            )
        },
    )

    def pooled(segment):
        return figure(review, "development", "factor_to_ultimate", **INDEMNITY | {"segment": segment}, age=15)

    total = review["ultimates"].where(region="multistate", segment="local_products", **place)
    assert total.key("development_factor")[0] == pytest.approx(
        (2.437 + pooled("completed_operations") + pooled("products")) / 3
    )
    # Local products were lent no ALAE base, so only completed operations have ALAE to come.
    assert total.key("ultimate_alae")[0] == 2 * round((100 + 2000 * 0.487) * 1.014) + round(100 * 1.084)


def test_a_year_without_loss_costs_gives_its_weight_to_the_others():
    review = changed("gl", aggregate_loss_costs=without("segment == 'mc' and accident_year == 2018"))
    assert figure(review, "statewide_indication", "average_experience_ratio", **MC) == round(
        (0.5 * 1.019 + 0.2 * 0.567) / 0.7, 3
    )
    assert "SD mc has no aggregate loss costs in 2018" in warnings(review)


def test_a_segment_without_loss_costs_does_not_stop_the_others():
    review = changed("gl", aggregate_loss_costs=without("segment in ('mc', 'products')"))
    assert changes(review) == changes(filed("gl")) | {"SD/mc": 0.039, "multistate/products": 0}
    assert "products has no aggregate loss costs in the experience years" in warnings(review)


def test_a_multistate_standard_weights_the_experience_with_no_change():
    review = changed("gl", f"segments.local_products.full_credibility={4 * 18_692}")
    assert changes(review)["multistate/local_products"] == 0.041


def test_empty_years_before_a_short_history_are_left_out():
    def five_years(cells):
        return cells.assign(value=cells["value"].where(cells["accident_year"] >= 2015, 0))

    short = changed("gl", triangles=five_years)
    filled = changed("gl", "development.short_history=false", triangles=five_years)
    factors = [
        figure(review, "development", "factor_to_ultimate", **INDEMNITY, age=15) for review in (short, filled)
    ]
    assert factors[0] == pytest.approx(2.289, rel=0.1)
    assert factors[1] > 3
    assert max(short["development"].where(**INDEMNITY).key("age")) == 63
    last_link, tail = short["development"].where(**INDEMNITY).key("link_ratio")[-2:]
    assert 1 < tail <= last_link
    assert "reaches only age 63" in warnings(short)


def test_a_state_without_triangles_takes_the_multistate_factors():
    review = changed("gl", triangles=without("region == 'SD'"))
    assert figure(review, "ultimates", "development_factor", **POOLED | MC, accident_year=2019) == 2.289
    assert np.all(review["alae_development"].where(region="SD", age=15).key("credibility") == 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"triangles": without("region == 'multistate' and segment == 'olt' and loss_type == 'pd'")},
            "no multistate incurred_indemnity triangle",
        ),
        (
            {"triangles": without("segment == 'products' and measure == 'premium'")},
            "no multistate premium triangle",
        ),
        (
            {"triangles": without("segment == 'products' and measure == 'incurred_alae'")},
            "no multistate incurred_alae triangle",
        ),
        (
            {"price_indices": without("series == 'food' and period_end == '2018-12-31'")},
            "food has no value for 2018-12-31",
        ),
        ({"given": {"ultimates": without("segment == 'olt'")}}, "the ALAE has no base"),
        ({"given": {"average_factors": None}}, "put exposure_trend in given/average_factors.csv"),
        ({"cells": None}, "cells.csv: it is missing"),
    ],
)
def test_a_missing_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        changed("gl", **change).finish()
