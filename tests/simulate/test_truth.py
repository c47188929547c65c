"""The written truth against plain calculations on the written records, within about three standard errors."""

import numpy as np
import pytest

from losscost.simulate import simulate
from losscost.simulate.world import INADEQUACY_SPREAD, World
from tests.simulate import plain


@pytest.fixture(scope="module")
def cells(book):
    return book.cells()


def check_indications(book, cells, mean, spread):
    table = plain.indications(book, cells)
    errors = table["estimate"] / table["true"] - 1
    assert len(table) == 8 * len(book.settings["gl"]["states"]) + 2
    assert abs(errors.mean()) < mean
    assert errors.std() < spread


def check_relativities(book, cells, spread):
    table = plain.relativities(book, cells)
    table = table[table["segment"].isin(["mc", "olt", "products", "local_products", "inland_marine"])]
    assert table["estimate"].notna().all()
    assert np.polyfit(table["true"], table["estimate"], 1)[0] == pytest.approx(1, abs=3 * spread)
    assert (table["estimate"] - table["true"]).std() < spread


def check_severities(book):
    factors, lags = book.truth("ilf_occurrence_factors"), book.truth("ilf_lag_weights")
    settled = plain.settled_occurrences(book)
    for row in factors[factors["limit"].isin([100_000, 1_000_000, 2_000_000])].itertuples():
        seen = settled[
            (settled["ilf_table"] == row.ilf_table) & (settled["limit"] * settled["trend"] >= row.limit)
        ]
        sizes = seen["size"].clip(upper=row.limit)
        assert sizes.mean() == pytest.approx(row.limited_average_severity, abs=3.5 * sizes.sem())
        assert seen["alae"].mean() == pytest.approx(row.alae, abs=3.5 * seen["alae"].sem())
    for row in lags.itertuples():
        in_lag = settled.loc[settled["ilf_table"] == row.ilf_table, "lag"].clip(upper=5) == row.lag
        assert in_lag.mean() == pytest.approx(row.weight, abs=3.5 * in_lag.sem())


def test_losses_over_loss_costs_give_the_true_indications(book, cells):
    check_indications(book, cells, mean=0.02, spread=0.04)


def test_one_way_ratios_give_the_true_relativities(book, cells):
    check_relativities(book, cells, spread=0.07)


def test_settled_claims_give_the_true_severities_expense_and_lags(book):
    check_severities(book)


@pytest.mark.slow
def test_a_large_book_closes_in_on_the_truth(tmp_path):
    book = plain.Book(simulate(tmp_path, 5_000_000, 5, "SD,ND"))
    cells = book.cells()
    check_indications(book, cells, mean=0.006, spread=0.013)
    check_relativities(book, cells, spread=0.022)
    check_severities(book)


def test_the_curve_parameters_give_the_written_severities(book):
    factors = book.truth("ilf_occurrence_factors").merge(book.truth("ilf_severity_parameters"))
    factors["part"] = factors["weight"] * factors["mean"] * (1 - np.exp(-factors["limit"] / factors["mean"]))
    summed = factors.groupby(["ilf_table", "limit"]).agg({"part": "sum", "limited_average_severity": "first"})
    assert summed["part"].to_numpy() == pytest.approx(summed["limited_average_severity"].to_numpy())


def test_limits_slow_a_trend_and_deductibles_speed_it(book):
    auto, gl = book.truth("auto_loss_trend"), book.truth("gl_severity_trend")
    leverage = auto["selected_severity_trend"] - auto["ground_up_trend"]
    assert ((leverage > 0) == auto["loss_type"].isin(["otc", "collision"])).all()
    assert (gl["selected_trend"] < gl["ground_up_trend"] - 0.003).all()


def test_true_implicit_factors_follow_from_the_relativities(book):
    by_type = book.truth("package_relativities").query("variable == 'type_of_policy'")
    relativity = by_type.set_index(["region", "coverage", "level"])["balanced_relativity"].to_dict()
    for row in book.truth("package_implicit_factors").itertuples():
        region = row.state if (row.state, row.coverage, "10") in relativity else "multistate"
        level = "3X" if row.coverage == "inland_marine" else row.type_of_policy
        package, monoline = (relativity.get((region, row.coverage, name), 1) for name in (level, "10"))
        assert row.indicated_factor == pytest.approx(row.current_factor * package / monoline)


def test_inland_marine_premium_on_levels_to_todays_loss_costs(book, cells):
    book.db.register("changes", plain.read(book.root / "reviews/package/manual/loss_cost_changes.csv"))
    ratios = book.query("""
        select any_value(p.premium / rate_modification / loss_cost_multiplier / (exposure * rate)
                * coalesce(f.factor / package_factor, 1)) * product(1 + c.change) as ratio
        from premium p join rated using (policy_id)
        join changes c on (c.state, c.coverage) = (p.state, p.coverage)
            and c.effective_date::date > p.effective_date
        left join package_implicit_factors f
            on (f.state, f.coverage, f.type_of_policy) = (p.state, p.coverage, p.type_of_policy)
        where p.coverage = 'inland_marine' and exposure > 0
        group by policy_id, exposure""")["ratio"]
    assert len(ratios) > 1000
    assert ratios.to_numpy() == pytest.approx(1, abs=1e-4)


def test_the_complement_of_credibility_is_right_on_average():
    studies = [s for seed in range(4) for s in World.draw(seed, tuple(map(str, range(52)))).studies]
    ratios = np.concatenate(
        [s.segment.needed / s.expected_ratio for s in studies if not s.segment.multistate]
    )
    assert ratios.mean() == pytest.approx(1, abs=3 * INADEQUACY_SPREAD / np.sqrt(len(ratios)))
    assert ratios.std() == pytest.approx(INADEQUACY_SPREAD, rel=0.1)
