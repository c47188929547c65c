"""The increased limits review on the filing, as it is and with changes."""

import math
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.errors import InputError
from losscost.formulas.terms import Stated
from losscost.reviews.calculation import Calculation
from tests.reviews.filings import (
    assert_same_results,
    changed,
    figure,
    filed,
    filed_inputs,
    reconciled,
    shuffled,
)

REGION = "state_group_a"


def column(calculation, table, name, **keys):
    return calculation[table].where(True, **keys).key(name).tolist()


def texts(calculation):
    return "\n".join(note.text for note in calculation.notes)


def test_the_printed_figures(tmp_path):
    result = reconciled("ilf", tmp_path)
    assert (result.total["missed"], result.total["absent"]) == (0, 0)
    assert result.total["exact"] >= 657
    assert filed("ilf").headlines().to_numpy().tolist() == [[REGION, 0.017, 0.017]]
    assert (filed("ilf").notes, filed("ilf").failures) == ([], {})


def test_figures_that_the_filing_does_not_print():
    review = filed("ilf")
    assert figure(review, "ulae", "ulae_ratio", calendar_year="all") == pytest.approx(0.0867, abs=5e-5)
    assert figure(review, "occurrence_factors", "cost", ilf_table=1, limit=100_000) == 14_003
    cells = {(100_000, 100_000): 0.938790, (100_000, 200_000): 0.987370, (10**6, 10**6): 0.993533}
    for (limit, aggregate), ratio in cells.items():
        keys = {"ilf_table": 2, "limit": limit, "aggregate_limit": aggregate}
        assert figure(review, "aggregate_factors", "aggregate_ratio", **keys) == pytest.approx(
            ratio, abs=1e-6
        )
    line = {"ilf_table": 1, "limit": 200_000}
    assert column(review, "aggregate_factors", "indicated_factor", **line) == [1.11] + [1.13] * 6
    adjusted = [1.09, 1.10, 1.12, 1.13, 1.14, 1.15, 1.16]
    assert column(review, "aggregate_factors", "selected_factor", **line) == adjusted
    page = review["aggregate_factors"]
    assert (page.key("selected_factor") != page.key("indicated_factor")).sum() == 155
    assert set(page.key("consistent")) == {"true"}


def test_row_order_does_not_matter():
    assert_same_results(filed("ilf"), shuffled("ilf"))


def test_only_fits_dates_and_layout_are_not_formulas():
    review = filed("ilf")
    stated = {
        part.name
        for table in review.kind.results
        for part in table.columns
        if len(review[table]) and isinstance(review[table].term(0, part.name), Stated)
    }
    assert stated == {"time", "average_accident_date", "r1", "r2", "r3", "aggregate_ratio", "place", "width"}


def test_another_region_in_other_years():
    def moved(frames):
        years = ("accident_year", "calendar_year")
        frames = {name: frame.replace({"region": {REGION: "TX"}}) for name, frame in frames.items()}
        return {name: f.assign(**{y: f[y] + 9 for y in years if y in f}) for name, f in frames.items()}

    overrides = ['states=["tx"]', 'region="tx"', "evaluation_date=2027-03-31", "experience={}"]
    inputs = filed_inputs("ilf").with_settings(overrides)
    review = Calculation(replace(inputs, tables=moved(inputs.tables), given=moved(inputs.given)))
    assert review.headlines().to_numpy().tolist() == [["TX", 0.017, 0.017]]
    assert column(review, "aggregate_costs", "cost") == column(filed("ilf"), "aggregate_costs", "cost")
    assert not review.notes


def test_the_trend_does_not_move_given_curves():
    review = changed("ilf", "trend.selected=0.1", "trend.months_to_average_accident=18")
    assert column(review, "trend_period", "average_accident_date") == ["2021-06-01"]
    assert column(review, "occurrence_factors", "cost") == column(filed("ilf"), "occurrence_factors", "cost")


def test_a_trend_fit_that_lacks_a_year_is_skipped():
    review = changed("ilf", given={"paid_severities": lambda frame: frame[frame["accident_year"] != 2011]})
    assert column(review, "severity_trend", "years", limit_basis="total") == [4, 6]


@pytest.mark.parametrize(
    ("ratios", "mean"),
    [([0.1, 0.1, 0.2, 0.6, 0.6], 0.3), ([0.1, 0.2, np.nan, 0.3, 1.0], 0.4), ([0.123456], 0.12346)],
)
def test_alae_drops_its_ends_only_if_three_remain(ratios, mean):
    years = [2009, *range(2010, 2010 + len(ratios)), 2017]
    own = pd.DataFrame(
        {"region": REGION, "ilf_table": "1", "accident_year": years, "alae_ratio": [9, *ratios, 9]}
    )
    others = {
        "alae_ratios": lambda frame: pd.concat([frame[frame["ilf_table"] != "1"], own], ignore_index=True)
    }
    assert figure(changed("ilf", given=others), "alae", "average_alae_ratio", ilf_table=1) == mean


def test_total_limits_severity_is_weighted_by_occurrences():
    def counted(frame):
        return frame.assign(occurrence_weight=frame["limit"].map({100_000: 3, 1_000_000: 1}).fillna(0))

    review = changed("ilf", given={"total_limits_severities": None}, limit_weights=counted)
    assert figure(review, "alae", "total_limits_severity", ilf_table=1) == round((3 * 9250 + 13213) / 4)


def test_ulae_defaults_to_the_rounded_mean():
    assert figure(changed("ilf", "ulae={}"), "ulae", "selected_ratio", calendar_year="all") == 0.087
    assert column(changed("ilf", "ulae={years=2}"), "ulae", "calendar_year") == ["2016", "2017", "all"]


def unpriced(target):
    inputs = filed_inputs("ilf")
    rules = {key: value for key, value in inputs.document["risk_load"].items() if key != "lambda"}
    inputs = replace(inputs, document=inputs.document | {"risk_load": rules})
    return Calculation(inputs.with_settings([f"risk_load.target_effect={target}"]))


def test_lambda_is_solved_for_the_target():
    assert column(unpriced(0.038), "risk_price", "lambda") == pytest.approx([1.591e-7], 0.02)
    assert column(unpriced(0), "risk_price", "lambda") == [0]
    assert figure(unpriced(0.2), "risk_load_effect", "effect", ilf_table="all") == pytest.approx(
        0.2, abs=0.006
    )
    with pytest.raises(InputError, match="no lambda up to"):
        unpriced(10).finish()


def test_a_selection_changes_its_own_factor_alone():
    review = changed(
        "ilf",
        "selections=[{ilf_table=2, limit=1000000, factor=1.53},"
        "{ilf_table=1, limit=200000, aggregate_limit=600000, factor=1.15}]",
    )
    for table in ("occurrence_factors", "aggregate_factors"):
        assert (review[table].key("selected_factor") != filed("ilf")[table].key("selected_factor")).sum() == 1
    assert review.headlines().to_numpy().tolist() == [[REGION, 0.017, 0.023]]
    line = column(review, "aggregate_factors", "consistent", ilf_table=1, limit=200_000)
    assert line == ["true", "true", "true", "false", "false", "false", "true"]
    assert "1/200000/600000" in texts(review)


def test_a_table_with_no_weight_keeps_its_factors():
    review = changed(
        "ilf", limit_weights=lambda f: f.assign(loss_weight=f["loss_weight"] * (f["ilf_table"] != "3"))
    )
    assert "Table 3 keeps its current factors" in texts(review)
    assert column(review, "table_changes", "selected_change") == [0.014, 0.013, 0, 0.013]
    assert not review.failures


def test_the_basic_cell_need_not_be_on_the_page():
    def without(frame):
        return frame[frame["limit"] != 100_000]

    page = changed("ilf", current_aggregate_factors=without)["aggregate_factors"]
    assert page.key("model_factor") == pytest.approx(
        page.lookup(filed("ilf")["aggregate_factors"], "model_factor").values, 1e-9
    )


def adjusted_by_loop(aggregates, indicated, target, minimum):
    widths, count = np.diff(aggregates).tolist(), len(aggregates)
    least, steps, factors = [minimum] * count, [0] * count, list(indicated)
    for i in range(count - 3, -1, -1):
        least[i] = max(minimum, math.ceil(Fraction(least[i + 1] * widths[i], widths[i + 1])))
    anchor = min(range(count), key=lambda i: abs(aggregates[i] - target))
    for i in range(anchor, count - 1):
        steps[i] = max(indicated[i + 1] - factors[i], least[i])
        if i > anchor:
            steps[i] = min(steps[i], steps[i - 1] * widths[i] // widths[i - 1])
        factors[i + 1] = factors[i] + steps[i]
    for i in range(anchor - 1, -1, -1):
        above = math.ceil(Fraction(steps[i + 1] * widths[i], widths[i + 1])) if i < count - 2 else 0
        steps[i] = max(factors[i + 1] - indicated[i], minimum, above)
        factors[i] = factors[i + 1] - steps[i]
    return factors


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.floats(0.2, 5), st.floats(0.02, 1), st.sampled_from([1, 1.5, 2.5, 4, 30]), st.integers(1, 2))
def test_any_curve_gives_rising_concave_costs_and_the_adjustment_of_a_plain_loop(
    size, rate, multiple, minimum
):
    review = changed(
        "ilf",
        f"consistency={{anchor_multiple={multiple}, minimum_step={minimum / 100}}}",
        given={"severity_parameters": lambda frame: frame.assign(mean=frame["mean"] * size)},
        frequency_parameters=lambda frame: frame.assign(beta=frame["beta"] * rate),
    )
    for _, rows in review["occurrence_factors"].frame().groupby("ilf_table"):
        assert rows["indicated_factor"].is_monotonic_increasing
    for _, rows in review["limited_moments"].frame().groupby("ilf_table"):
        slopes = np.diff(rows["severity"]) / np.diff(rows["limit"])
        assert (slopes > 0).all()
        assert (np.diff(slopes) < 0).all()
    for (_, limit), rows in review["aggregate_factors"].frame().groupby(["ilf_table", "limit"]):
        indicated, selected = (
            (100 * rows[f"{n}_factor"]).round().astype(int).tolist() for n in ("indicated", "selected")
        )
        target = 200_000 if limit == 100_000 else multiple * limit
        assert selected == adjusted_by_loop(rows["aggregate_limit"].tolist(), indicated, target, minimum)
        assert (np.diff(np.diff(selected) / np.diff(rows["aggregate_limit"])) < 1e-15).all()


@pytest.mark.parametrize(
    ("absent", "data"),
    [
        ("severity_parameters", "occurrence_layers"),
        ("lag_parameters", "occurrence_layers"),
        ("alae_ratios", "triangles"),
        ("paid_severities", "triangles"),
        ("total_limits_severities", "occurrence_weight"),
    ],
)
def test_with_neither_a_table_nor_its_data_both_are_named(absent, data):
    with pytest.raises(InputError, match=f"{data}.*given/{absent}.csv"):
        changed("ilf", given={absent: None}).finish()


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("region=nowhere", "no row for the region nowhere"),
        ("region=SD", "is a state of state_group_a"),
        ("risk_load.table_occurrences={1=5}", "risk_load.table_occurrences.2 is missing"),
        ("risk_load.severity_variance=0.5", "less than 0.33"),
        ("complements.a.truncation_points.1=123", "one of severity.layers"),
        ('complements.b.regions=["NC"]', "NC is listed twice"),
        ("experience.payment_years=[2014, 2018]", "should end by 2017"),
        ("severity.layers=[20, 10]", "rising order"),
        ("selections=[{ilf_table=1, limit=7, factor=1}]", "no factor has ilf_table = 1, limit = 7"),
    ],
)
def test_bad_settings(override, message):
    with pytest.raises(InputError, match=re.escape(message)):
        changed("ilf", override).finish()


@pytest.mark.parametrize(
    ("table", "values", "message"),
    [
        ("severity_parameters", {"weight": 0.5}, "should total 1"),
        ("severity_parameters", {"mean": 0.0}, "a mean above 0"),
        ("lag_parameters", {"r3": 1.0}, "r3 below 1"),
        ("paid_severities", {"average_severity": 0.0}, "must be above 0"),
        ("frequency_parameters", {"weight": 0.5}, "should total 1"),
        ("expense_call", {"incurred_losses": -1e12}, "more than 0"),
        ("limit_weights", {"ilf_table": "9"}, "has no factor for this limit"),
    ],
)
def test_bad_tables(table, values, message):
    change = {table: lambda frame: frame.assign(**values)}
    review = changed("ilf", given=change) if table in filed_inputs("ilf").given else changed("ilf", **change)
    with pytest.raises(InputError, match=f"{table}.csv, line .*{message}"):
        review.finish()
