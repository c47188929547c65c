"""The general liability filing, and its worked figures one by one."""

import pytest

from tests.reviews.filings import assert_same_results, changed, figure, filed, reconciled, shuffled

STATE_BI = {"region": "SD", "segment": "mc", "loss_type": "bi"}
STATE_LINKS = STATE_BI | {"measure": "incurred_indemnity"}
PRODUCTS_BI = {"region": "multistate", "segment": "products", "loss_type": "bi", "deductible_basis": "full"}
PRODUCTS_LINKS = PRODUCTS_BI | {"measure": "incurred_indemnity"}
FRINGE = {"region": "multistate", "segment": "mc", "loss_type": "fringe", "measure": "incurred_indemnity"}
FULL_BI = STATE_BI | {"deductible_basis": "full"}
SEVERITY = {"segment": "mc", "loss_type": "bi", "years": 10}
MC = {"region": "SD", "segment": "mc"}


def test_no_printed_figure_is_missed(tmp_path):
    result = reconciled("gl", tmp_path)
    assert result.passed
    assert result.total["exact"] >= 5270


@pytest.mark.parametrize(
    ("table", "keys", "expected"),
    [
        ("link_ratios", STATE_LINKS | {"age": 15, "accident_year": 2017}, {"ratio_used": 1.0}),
        ("link_ratios", STATE_LINKS | {"age": 27, "accident_year": 2017}, {"ratio_used": 1.074}),
        ("development", PRODUCTS_LINKS | {"age": 195}, {"bondy_ratio": 1.008, "best_3_of_5": 1.003}),
        ("development", PRODUCTS_LINKS | {"age": 207}, {"bondy_ratio": 1.001}),
        ("development", FRINGE | {"age": 243}, {"factor_to_ultimate": 1.008}),
        (
            "development",
            STATE_LINKS | {"age": 15},
            {
                "three_year_mean": 1.569,
                "state_volume": 194_978,
                "weighted_link_ratio": 1.548,
                "factor_to_ultimate": 2.132,
            },
        ),
        (
            "development",
            PRODUCTS_BI | {"measure": "incurred_alae", "age": 171},
            {"factor_to_ultimate": 1.084},
        ),
        (
            "ultimate_alae",
            FULL_BI | {"accident_year": 2017},
            {"remaining_ratio": 0.154, "ultimate_alae": 59_260},
        ),
        ("ulae", {"calendar_year": "all"}, {"ulae_factor": 1.08}),
        ("trend_periods", {"segment": "mc", "accident_year": 2019}, {"years": 35 / 12}),
        ("trend_periods", {"segment": "products", "accident_year": 2019}, {"years": 3}),
        ("exposure_trend", {"series": "consumer_sales", "accident_year": 2019}, {"annual_trend": 0.011}),
        ("severity_trend", SEVERITY, {"annual_trend": 0.042, "r_squared": 0.949}),
        ("severity_fit", SEVERITY | {"year_ending": "2010-06-30"}, {"fitted_severity": 55_105}),
        (
            "loss_trend",
            {"segment": "mc", "loss_type": "bi", "accident_year": 2017},
            {"severity_factor": 1.242},
        ),
        (
            "trended_loss_costs",
            MC | {"policy_form": "multiline", "accident_year": 2017},
            {"trended_aggregate_loss_cost": 2_108_884},
        ),
        (
            "trended_losses",
            FULL_BI | {"component": "indemnity", "accident_year": 2019},
            {"trended_losses": 858_249},
        ),
        (
            "statewide_indication",
            MC,
            {
                "average_experience_ratio": 0.891,
                "occurrences": 307,
                "credibility": 0.22,
                "expected_experience_ratio": 1.039,
                "indicated_change": 0.006,
            },
        ),
        ("statewide_indication", {"segment": "local_products"}, {"average_experience_ratio": 1.082}),
    ],
)
def test_worked_figures(table, keys, expected):
    assert {name: figure(filed("gl"), table, name, **keys) for name in expected} == pytest.approx(
        expected, abs=1e-9
    )


def test_the_window_is_five_calendar_years():
    years = {
        age: list(filed("gl")["link_ratios"].where(**STATE_LINKS, age=age).key("accident_year"))
        for age in (15, 171)
    }
    assert years == {15: list(range(2014, 2019)), 171: list(range(2001, 2006))}


def test_net_trend_without_the_given_figures():
    review = changed("gl", given={"net_trend": None})
    assert list(review["statewide_indication"].where(region="SD").key("annual_net_trend")) == [0.037, 0.035]


def test_row_order_does_not_matter():
    assert_same_results(filed("gl"), shuffled("gl"))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Some exclusions")
def test_links_agree_with_chainladder_where_five_years_have_ratios():
    import chainladder as cl

    cells = filed("gl")["triangles"].frame()
    cells = cells.query(
        "region == 'multistate' and measure == 'incurred_indemnity' and loss_type != 'fringe'"
    )
    for series, rows in cells.groupby(["segment", "loss_type", "deductible_basis"]):
        rows = rows.assign(
            origin=rows["accident_year"].astype(str),
            valued=(rows["accident_year"] + rows["age"] // 12 - 1).astype(str),
        )
        triangle = cl.Triangle(rows, origin="origin", development="valued", columns="value", cumulative=True)
        best = cl.Development(n_periods=5, average="simple", drop_high=1, drop_low=1).fit(triangle)
        keys = dict(zip(("segment", "loss_type", "deductible_basis"), series, strict=True))
        ours = filed("gl")["development"].where(region="multistate", measure="incurred_indemnity", **keys)
        # Ours rounds each ratio before averaging.
        assert ours.key("average")[:15] == pytest.approx(best.ldf_.values.ravel()[:15], abs=0.0005), series
