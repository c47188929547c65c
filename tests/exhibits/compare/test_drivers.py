from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.exhibits.compare import compare
from losscost.exhibits.compare.differences import Records, differences_between
from losscost.exhibits.compare.drivers import Driver
from losscost.reviews.calculation import Calculation
from tests.exhibits.two_states import as_two_states
from tests.reviews.filings import changed, filed, shuffled

NEXT_YEAR = (
    "evaluation_date=2020-03-31",
    "latest_accident_year=2019",
    "effective_date=2021-07-01",
    "state.SD.prior_effective_date=2020-07-01",
    "wind_water.first_year=1988",
)


def headline(calculation, measure="selected", row=0):
    return Decimal(f"{calculation.headlines()[f'{measure}_change'][row]:.3f}")


def parts(first, second, measure="selected"):
    """Each leg's part of the first headline, once it is known that they add up."""
    split = compare(first, second).split
    walk = split.walks[split.regions[0], measure]
    assert walk.first + sum(part for part in walk.parts if part) == walk.second
    return {"+".join(d.value for d in leg): part for leg, part in zip(split.legs, walk.parts, strict=True)}


def scaled(column, factor, where="index >= 0"):
    def scale(frame):
        frame.loc[frame.eval(where), column] *= factor
        return frame

    return scale


def a_year_on(calculation, *overrides):
    """The same figures with every year's label one later."""

    def later(frames):
        return {
            name: frame.assign(accident_year=frame["accident_year"] + 1)
            if "accident_year" in frame
            else frame
            for name, frame in frames.items()
        }

    inputs = calculation.inputs.with_settings(overrides)
    return Calculation(replace(inputs, tables=later(inputs.tables), given=later(inputs.given)))


@pytest.mark.parametrize(
    ("review", "override", "driver"),
    [
        ("auto", "trend.ttt.bi.severity=0.09", "trend"),
        pytest.param("auto", "effective_date=2021-01-01", "trend", marks=pytest.mark.slow),
        ("auto", "expense.physical_damage.factor=1.2", "expense"),
        ("auto", "development.last_age.bi=27", "development"),
        ("auto", "state.SD.filed.ttt.otc.change=0.3", "selections"),
        pytest.param("auto", "credibility.ttt.otc.full=2000", "selections", marks=pytest.mark.slow),
        pytest.param("gl", "segments.olt.severity_trend.bi=0.2", "trend", marks=pytest.mark.slow),
        pytest.param("gl", "development.bondy_max_decay=0.95", "development", marks=pytest.mark.slow),
        pytest.param("ilf", "ulae.selected=0.9", "expense", marks=pytest.mark.slow),
        pytest.param("ilf", "risk_load.lambda=3e-7", "selections", marks=pytest.mark.slow),
        pytest.param("package", "limits.maximum_package_factor=0.8", "selections", marks=pytest.mark.slow),
    ],
)
def test_a_what_if_lands_whole_on_its_driver(review, override, driver):
    what_if = changed(review, override)
    assert headline(what_if) != headline(filed(review))
    assert parts(filed(review), what_if) == {driver: headline(what_if) - headline(filed(review))}


def test_each_part_is_the_gap_between_two_what_ifs():
    losses, triangles = scaled("losses", 1.1), scaled("value", 1.05, "age > 15")
    overrides = ["trend.ttt.otc.severity=0.1", "expense.bi.factor=1.2", "state.SD.filed.ttt.otc.change=0"]
    stops = [filed("auto"), changed("auto", losses=losses)]
    stops += [changed("auto", *overrides[:n], losses=losses, triangles=triangles) for n in range(4)]
    gaps = [headline(after) - headline(before) for before, after in pairwise(stops)]
    assert all(gaps)
    assert list(parts(stops[0], stops[-1]).items()) == list(
        zip(("experience", "development", "trend", "expense", "selections"), gaps, strict=True)
    )
    assert parts(stops[0], stops[-1], "indicated")["selections"] == 0


def test_a_new_calendar_alone_moves_nothing():
    later = a_year_on(filed("auto"), *NEXT_YEAR)
    assert parts(filed("auto"), later) == {"experience": 0, "development": 0}


@pytest.mark.parametrize("backward", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_next_years_triangles_are_development(backward):
    grown = changed("auto", triangles=scaled("value", 1.1, "age > 15"))
    pair = [filed("auto"), a_year_on(grown, *NEXT_YEAR)][:: -1 if backward else 1]
    gap = headline(pair[1]) - headline(pair[0])
    assert gap and parts(*pair) == {"experience": 0, "development": gap}


@pytest.mark.slow
def test_old_triangles_keep_their_factors_under_a_later_calendar():
    """General liability takes its link ratios by the calendar, so a stale diagonal would count as missing."""

    def later_prices(frame):
        return frame.assign(period_end=[f"{int(day[:4]) + 1}{day[4:]}" for day in frame["period_end"]])

    calendar = ("evaluation_date=2021-03-31", "effective_date=2022-06-01")
    calendar += (
        "state.SD.prior_effective_date=2021-06-01",
        "indication.multistate_effective_date=2022-07-01",
    )
    triangles = scaled("value", 1.2, "age > 15 and measure == 'incurred_indemnity'")
    grown = changed("gl", triangles=triangles, price_indices=later_prices)
    found = parts(filed("gl"), a_year_on(grown, *calendar), "indicated")
    assert found["experience"] + found["trend"] == 0 and found["development"] > Decimal("0.01")


def test_given_figures_follow_their_part_of_the_review():
    link = {"region": "SD", "segment": "ttt", "loss_type": "bi", "age": 15, "weighted_link_ratio": 2.0}
    cover = {"state": "SD", "segment": "ttt", "coverage": "otc", "credibility": 0.1, "reason": "Hail."}
    second = changed(
        "auto",
        given={
            "development": pd.DataFrame([link]),
            "statewide_experience": scaled("trended_losses", 2),
            "statewide_indication": lambda frame: pd.concat(
                [frame, pd.DataFrame([cover])], ignore_index=True
            ),
        },
    )
    found = parts(filed("auto"), second, "indicated")
    assert list(found) == ["experience", "development", "selections"] and all(found.values())


def test_a_new_state_leaves_the_common_one_to_its_own_drivers():
    what_if = "expense.bi.factor=1.3"
    second = as_two_states(filed("auto"), ["ND", "SD"], what_if)
    gap = headline(changed("auto", what_if)) - headline(filed("auto"))
    assert {name: part for name, part in parts(filed("auto"), second).items() if part} == {"expense": gap}
    assert compare(filed("auto"), second).split.only_second == ["ND"]


def test_no_common_state_has_no_split():
    split = compare(filed("auto"), as_two_states(filed("auto"), ["ND"])).split
    assert (split.walks, split.only_first, split.only_second) == ({}, ["SD"], ["ND"])


def test_drivers_with_no_valid_review_between_them_are_joined():
    fewer_years = changed("auto", "experience_years=3", "year_weights.low=[0.5, 0.3, 0.2]")
    assert list(parts(filed("auto"), fewer_years)) == ["experience+selections"]


def test_the_order_of_rows_and_a_reason_are_no_driver():
    assert compare(filed("auto"), shuffled("auto")).differences.tables == []
    comparison = compare(filed("auto"), changed("auto", "expense.bi.reason=Other words"))
    assert [(s.key, s.driver) for s in comparison.differences.settings] == [("expense.bi.reason", None)]
    assert comparison.moves == [] and comparison.split.legs == []


def test_tables_rebuilt_from_the_same_records_follow_the_setting():
    second = changed("auto", "trend.excluded_states=[]", losses=scaled("losses", 1.1))
    same, other = (
        differences_between(filed("auto").inputs, second.inputs, Records(["*.excluded_states"], same))
        for same in (True, False)
    )
    assert (same.drivers, same.built_in) == ([Driver.TREND], [])
    assert (other.drivers, other.built_in) == ([Driver.EXPERIENCE, Driver.TREND], ["trend.excluded_states"])


def test_the_largest_move_of_each_table():
    moves = compare(filed("auto"), changed("auto", "expense.bi.factor=1.5")).moves
    move = next(move for move in moves if move.table.name == "expense_factors")
    assert (move.key, move.column.name, move.first, move.second, move.moved) == (
        ("bi", "selected_factor", 1.075, 1.5, 1)
    )
    assert moves[0].table.name == "change_summary"
    assert [move.size for move in moves[1:]] == sorted((move.size for move in moves[1:]), reverse=True)
    assert "development" not in [move.table.name for move in moves]


@pytest.mark.slow
@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.floats(0.5, 2), st.floats(-0.1, 0.2), st.floats(1, 1.5))
def test_the_parts_always_add_up(growth, trend, load):
    overrides = (f"trend.ttt.pd.severity={trend:.5f}", f"expense.pd.factor={load:.5f}")
    second = changed("auto", *overrides, losses=scaled("losses", growth))
    assert sum(parts(filed("auto"), second).values()) == headline(second) - headline(filed("auto"))
