import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.errors import InputError
from tests.reviews.filings import changed, figure, filed

TRUCKS = {"state": "SD", "segment": "ttt"}
LIABILITY = TRUCKS | {"coverage": "liability"}
OTC = TRUCKS | {"coverage": "otc"}


def warnings_of(calculation):
    return " ".join(note.text for note in calculation.notes if note.warning)


def test_a_selected_trend_reaches_the_losses_and_the_expected_ratio():
    run = changed(
        "auto", "trend.ttt.bi.severity=0.06", "trend.ttt.pd.severity=0.06", "trend.ttt.otc.ocn=0.02"
    )
    assert (
        figure(run, "trended_losses", "trend_factor", **TRUCKS, loss_type="bi", accident_year=2014) == 1.504
    )
    assert figure(run, "statewide_indication", "expected_experience_ratio", **LIABILITY) == 1.06
    assert figure(run, "statewide_indication", "expected_experience_ratio", **OTC) == 1.049
    assert figure(run, "loss_trend", "indicated_severity_trend", **TRUCKS, loss_type="bi") == 0.055


def test_no_change_freezes_territories_and_a_zero_change_does_not():
    def moves(setting):
        run = changed("auto", f"state.SD.filed.ttt.otc.{setting}")
        return run["territory_indication"].where(**OTC).without(territory="all").key("selected_change")

    assert not moves("no_change=true").any()
    assert moves("change=0").min() < 0 < moves("change=0").max()


def test_a_given_figure_feeds_later_steps_and_keeps_the_computed_one():
    link = pd.DataFrame([{"region": "tort", "segment": "ttt", "loss_type": "bi", "age": 123}])
    run = changed("auto", given={"development": link.assign(factor_to_ultimate=1.1, reason="A tail.")})
    assert (
        figure(run, "trended_losses", "development_factor", **TRUCKS, loss_type="bi", accident_year=2014)
        > 1.1
    )
    [tail] = run["development"].given.values()
    assert (tail.value, tail.computed, tail.reason) == (1.1, 1.0, "A tail.")
    assert "given/development" not in warnings_of(run)


def test_a_given_row_that_matches_nothing_is_named():
    stray = pd.DataFrame([OTC | {"territory": "999", "index_to_state": 2.0}], index=[2])
    assert "line 2 matches no row" in warnings_of(changed("auto", given={"territory_indication": stray}))


@pytest.mark.parametrize(
    ("claims", "weights"),
    [(11500, [0, 0, 0, 0.3, 0.7]), (1380, [0, 0, 0.2, 0.3, 0.5]), (1379, [0.1, 0.15, 0.2, 0.25, 0.3])],
)
def test_more_claims_put_the_weight_on_fewer_years(claims, weights):
    run = changed("auto", statewide=lambda frame: frame.assign(claims=float(claims)))
    assert run["statewide_experience"].where(**LIABILITY).key("weight").tolist() == weights
    assert figure(run, "statewide_indication", "claims", **LIABILITY) == claims * np.count_nonzero(weights)


def storm_book():
    """Three territories whose long-run ratios are 0.25, 0.75 and 0.2, and a provision of 100,000 in 2018."""
    rows = []
    for territory, ratio, five_years, latest, cost, claims in [
        ("101", 0.25, 500_000, 150_000, 500, 200),
        ("104", 0.75, 100_000, 50_000, 400, 100),
        ("106", 0.20, 250_000, 80_000, 400, 150),
    ]:
        for year in range(2014, 2019):
            other = latest if year == 2018 else (five_years - latest) / 4
            storms = other * ratio
            rows.append((territory, year, other + storms, storms, claims + storms / cost, storms / cost))
    columns = ["territory", "accident_year", "losses", "wind_water_losses", "claims", "wind_water_claims"]
    years = pd.DataFrame(rows, columns=columns).assign(**TRUCKS, loss_type="otc")
    provision = pd.DataFrame(
        [TRUCKS | {"accident_year": "2018", "other_losses": 280e3, "adjusted_losses": 380e3}]
    )
    exposure = years.assign(coverage="otc", earned_car_years=1000.0, aggregate_loss_cost=150_000.0)
    tables = {"territory_losses": years, "territory_years": exposure}
    return changed("auto", given={"wind_water": provision, "territory_indication": None}, **tables)


def test_wind_and_water_by_territory():
    run = storm_book()
    latest = run["territory_wind_water"].where(accident_year=2018)
    assert latest.key("share") == pytest.approx([0.5, 0.3, 0.2])
    assert latest.key("adjusted_losses").tolist() == [200_000, 80_000, 100_000]
    assert latest.key("adjusted_claims") == pytest.approx([300, 175, 200])
    assert figure(run, "statewide_experience", "claims", **OTC, accident_year=2018) == pytest.approx(675)


def test_territory_loss_costs_from_territory_tables():
    run = storm_book()
    factors = run["trended_losses"].where(**TRUCKS, loss_type="otc")
    adjusted = run["territory_wind_water"].where(territory="104").key("adjusted_losses")
    trended = (
        adjusted * factors.key("lae_factor") * factors.key("development_factor") * factors.key("trend_factor")
    )
    row = OTC | {"territory": "104"}
    assert figure(run, "territory_indication", "experience_loss_cost", **row) == round(
        trended.sum() / 5000, 2
    )
    car_years = figure(run, "territory_indication", "earned_car_years", **row)
    assert figure(run, "territory_indication", "underlying_loss_cost", **row) == round(
        150e3 * 1.027 / car_years, 2
    )
    assert figure(run, "territory_indication", "credibility", **OTC, territory="109") == 0


def test_a_year_without_exposure_stops_its_coverage_alone():
    run = changed(
        "auto",
        statewide=lambda f: f[(f.segment != "ttt") | (f.coverage != "otc") | (f.accident_year != 2015)],
    )
    assert "SD ttt otc has no indication, as it has no aggregate loss cost in 2015" in warnings_of(run)
    assert not run["loss_costs"].where(vehicle_class="ttt", coverage="otc").key("selected_change").any()
    assert figure(run, "statewide_indication", "selected_change", **LIABILITY) == 0.024
    assert run.failures == {}


def test_a_state_without_claims_gets_the_expected_ratio():
    run = changed("auto", losses=lambda f: f[:0], statewide=lambda f: f.assign(claims=0.0))
    assert figure(run, "statewide_indication", "indicated_change", **OTC) == 0.06
    assert "trend alone" in warnings_of(run)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"given": {"statewide_experience": None}}, "SD/ppt/liability/2014 has claims"),
        ({"relativities": lambda f: f.assign(base_class=f.vehicle_class)}, "cycle"),
        ({"current_loss_costs": lambda f: f.assign(state="ND")}, "SD is in `states`"),
        ({"expenses": lambda f: f.assign(all_lae=np.nan)}, "physical_damage, all_lae"),
        ({"triangles": None}, "triangles.csv is missing"),
    ],
)
def test_inconsistent_inputs_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        changed("auto", **changes).finish()


def test_checks_name_their_offenders():
    weight = pd.DataFrame([OTC | {"accident_year": 2018, "weight": 0.9, "ocn_factor": -1.0}])
    index = pd.DataFrame([LIABILITY | {"territory": "104", "index_to_state": 1.2}])
    given = {
        "statewide_experience": lambda f: pd.concat([f, weight]),
        "territory_indication": lambda f: f.merge(index, how="left"),
    }
    failures = changed("auto", given=given).failures
    assert failures["statewide_experience.year_weights_total_one"] == ["SD/ttt/otc: the weights total 1.6"]
    assert failures["statewide_experience.factors_are_finite_and_positive"] == [
        "SD/ttt/otc/2018: ocn_factor is -1"
    ]
    assert failures["territory_indication.territories_balance_to_statewide"][0].startswith("SD/ttt/liability")


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.integers(0, 1000))
def test_other_numbers_pass_every_check(seed):
    random = np.random.default_rng(seed)

    def jolt(column):
        return lambda frame: frame.assign(
            **{column: (frame[column] * random.lognormal(0, 0.3, len(frame))).round()}
        )

    tables = {"triangles": jolt("value"), "losses": jolt("losses"), "territories": jolt("claims")}
    run = changed("auto", given={"territory_indication": jolt("experience_loss_cost")}, **tables)
    assert run.failures == {}
    manual = run["loss_costs"].frame()
    assert manual["selected_loss_cost"].gt(0).all() and len(manual) == len(filed("auto")["loss_costs"])
    steps = (
        manual.query("coverage == 'med_pay'")
        .groupby(["vehicle_class", "territory"])["selected_loss_cost"]
        .diff()
    )
    assert steps.min() >= 1
