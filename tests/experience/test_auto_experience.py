"""Commercial auto's SQL against plain loops over the same records."""

import random
import shutil
from collections import defaultdict
from datetime import date, timedelta

import pandas as pd
import pytest

from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records import History
from tests.records.books import load, loss, premium, submit
from tests.reviews.filings import assert_same_results, copy_project

CLASSES = {"01100": ("ttt", 1.2, 0.9), "73980": ("ppt", 1.0, 1.1), "41500": ("taxis", 1, 1)}
LOSS_COSTS = {"liability": {"101": 209, "104": 106}, "otc": {"101": 122, "104": 184}}
EVALUATION, YEARS = date(2019, 3, 31), range(2014, 2019)


def project_of(root, premiums, losses):
    review = copy_project(root, "auto") / "reviews" / "auto"
    for part in ("experience", "given"):
        shutil.rmtree(review / part)
    tables = {
        "classes": ["class_code,segment,liability_factor,physical_damage_factor"]
        + [",".join(map(str, (code, *row))) for code, row in CLASSES.items()],
        "age_factors": ["segment,coverage,vehicle_age,factor", "ttt,otc,1,1.0", "ttt,otc,5,0.8"],
        "price_factors": [
            "segment,coverage,original_cost_new,factor",
            "ttt,otc,10000,0.7",
            "ttt,otc,20001,1.3",
        ],
        "limit_factors": ["segment,limit,factor", "ttt,100000,1.0", "ttt,1000000,1.6"],
    }
    for name, lines in tables.items():
        (review / "manual" / f"{name}.csv").write_text("\n".join(lines))
    submit(root, "premium/p.csv", premiums)
    submit(root, "losses/l.csv", losses)
    load(root)
    return Project(root)


def random_book():
    draw, premiums, losses = random.Random(5), [], []
    for number in range(400):
        coverage = draw.choice(list(LOSS_COSTS))
        start = date(2011, 1, 1) + timedelta(draw.randrange(2900))
        risk = {
            "policy_id": f"P{number}",
            "line": "auto",
            "coverage": coverage,
            "state": draw.choice(["SD", "SD", "SD", "IA", "MA"]),
            "territory": draw.choice(["101", "104"] * 5 + ["999"]),
            "class_code": draw.choice(["01100"] * 8 + ["41500", "00001"]),
            "limit": draw.choice([300_000, 1_000_000, ""]),
            "deductible": draw.choice([250, 500, 2000]) if coverage == "otc" else 0,
            "vehicle_age": draw.choice([1, 4, 5, 9]),
            "original_cost_new": draw.choice([5000, 20_000, 20_001]),
        }
        dates = {"effective_date": start, "accounting_date": start, "expiration_date": start + timedelta(365)}
        premiums.append(premium(**risk, **dates, exposure=draw.randint(1, 50)))
        day = start + timedelta(draw.randrange(365))
        claim = risk | {
            "occurrence_id": f"C{number}",
            "accident_date": day,
            "cause": draw.choice(["03", "06"]),
        }
        for _ in range(draw.randint(0, 3)):
            day += timedelta(draw.randrange(300))
            kind = draw.choice(["bi", "pd"]) if coverage == "liability" else "otc"
            amounts = {"paid_indemnity": draw.randint(1, 80_000), "reserve_indemnity": draw.randint(0, 9000)}
            losses.append(loss(**claim, **amounts, accounting_date=day, loss_type=kind, paid_alae=70))
    return premiums, losses


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    premiums, losses = random_book()
    project = project_of(tmp_path_factory.mktemp("auto"), premiums, losses)
    return project, ReviewRun(project, "auto", exhibits=None).calculation, premiums, losses


def reviewed(row):
    return row["state"] == "SD" and row["class_code"] == "01100" and row["territory"] != "999"


def assert_equal(rows, column, expected):
    found = dict(zip(rows.names(), rows.key(column), strict=True))
    assert len(expected) > 3
    assert {key: value for key, value in found.items() if value} == pytest.approx(dict(expected), abs=0.011)


def test_extension_of_exposures(book):
    _, calculation, premiums, _ = book
    basic, total, car_years = defaultdict(float), defaultdict(float), defaultdict(float)
    for row in filter(reviewed, premiums):
        factor = 1.2
        if row["coverage"] == "otc":
            factor = (
                0.9
                * (0.8 if row["vehicle_age"] >= 5 else 1)
                * (1.3 if row["original_cost_new"] > 20_000 else 0.7)
            )
        for year in ((row["effective_date"] + timedelta(day)).year for day in range(365)):
            cost = row["exposure"] / 365 * factor * LOSS_COSTS[row["coverage"]][row["territory"]]
            if year in YEARS:
                basic[f"SD/ttt/{row['coverage']}/{year}"] += cost
            if year == 2018:
                car_years[f"SD/ttt/{row['coverage']}/{row['territory']}"] += row["exposure"] / 365
                total[row["coverage"]] += cost * (1 if row["limit"] == 300_000 else 1.6)
    assert_equal(calculation["statewide"], "aggregate_loss_cost", basic)
    assert_equal(calculation["territories"], "earned_car_years", car_years)
    latest = calculation["statewide"].where(coverage="liability", accident_year=2018)
    assert latest.key("total_limits_aggregate_loss_cost") == pytest.approx([total["liability"]], abs=0.011)


def values(losses, day):
    """Each occurrence's last record, loss type and value on a day."""
    occurrences = defaultdict(list)
    for row in (row for row in losses if row["accounting_date"] <= day):
        occurrences[row["occurrence_id"]].append(row)
    for rows in occurrences.values():
        whole = sum(row["paid_indemnity"] + row["reserve_indemnity"] for row in rows)
        for kind in {row["loss_type"] for row in rows}:
            own = [row for row in rows if row["loss_type"] == kind]
            paid, reserve, alae = (
                sum(r[c] for r in own) for c in ("paid_indemnity", "reserve_indemnity", "paid_alae")
            )
            yield rows[-1], kind, paid if kind == "otc" else (paid + reserve) * min(1, 100_000 / whole) + alae


def test_losses_claims_and_storms(book):
    _, calculation, _, losses = book
    amounts, storms, claims = defaultdict(float), defaultdict(float), defaultdict(int)
    for row, kind, value in values(filter(reviewed, losses), EVALUATION):
        year = row["accident_date"].year
        if year in YEARS or (kind == "otc" and year <= 2018):
            amounts[f"SD/ttt/{kind}/{year}"] += value
        if kind == "otc" and row["cause"] == "06" and year <= 2018:
            storms[f"SD/ttt/otc/{year}"] += value
        if year in YEARS:
            claims[f"SD/ttt/{row['coverage']}/{year}"] += 1
    assert_equal(calculation["losses"], "losses", amounts)
    assert_equal(calculation["losses"].where(loss_type="otc"), "wind_water_losses", storms)
    assert_equal(calculation["statewide"], "claims", claims)


def test_triangles_of_the_state_the_group_and_all_states(book):
    _, calculation, _, losses = book
    cells = defaultdict(float)
    for valued in range(2012, 2020):
        for row, kind, value in values(losses, date(valued, 3, 31)):
            year, measure = row["accident_date"].year, "paid" if kind == "otc" else "incurred_with_alae"
            regions = ["tort" if kind == "bi" else "multistate"] + ["SD"] * (
                row["state"] == "SD" and kind != "otc"
            )
            for region in regions if row["class_code"] == "01100" and year < valued else ():
                cells[f"{region}/ttt/{kind}/all/{measure}/{year}/{12 * (valued - year) + 3}"] += value
    assert_equal(calculation["triangles"], "value", cells)


def test_what_is_left_out_is_counted(book):
    _, calculation, premiums, _ = book
    recent = [r for r in premiums if r["state"] == "SD" and r["expiration_date"] > date(2014, 1, 1)]
    rows = calculation["left_out"].where(kind="premium")
    assert set(rows.key("reason")) == {"unknown class", "class is not ttt or ppt", "no loss cost"}
    assert rows.key("records").sum() == sum(not reviewed(row) for row in recent)
    assert any("deductible_factors.csv is 1" in note.text for note in calculation.notes)


def test_a_changed_selection_reads_no_records_and_a_changed_limit_does(book, monkeypatch):
    monkeypatch.setattr(History, "query", lambda *_: pytest.fail("records were read"))
    assert ReviewRun(book[0], "auto", ["trend.ttt.otc.severity=0.01"]).calculation.finish()
    with pytest.raises(pytest.fail.Exception):
        ReviewRun(book[0], "auto", ["state.IA.bi_group=no_fault"]).calculation.finish()


def test_its_own_exported_experience_gives_the_same_results(book, tmp_path):
    project, calculation, *_ = book
    shutil.copytree(project.reviews, tmp_path / "reviews")
    shutil.copytree(
        ReviewRun(project, "auto").publish_experience(), tmp_path / "reviews" / "auto" / "experience"
    )
    assert_same_results(ReviewRun(Project(tmp_path), "auto").calculation, calculation)


def trend_series(root, claims, **keys):
    """The trend data of otc claims, each (year, paid, deductible, cause)."""
    risk = {"line": "auto", "coverage": "otc", "territory": "101", "class_code": "73980", "limit": ""}
    span = {"effective_date": "2012-01-01", "accounting_date": "2012-01-01", "expiration_date": "2019-01-01"}
    rows = [
        loss(**risk, occurrence_id=number, accident_date=f"{year}-09-01", accounting_date=f"{year}-10-01")
        | {"loss_type": "otc", "paid_indemnity": paid, "deductible": deductible, "cause": cause}
        for number, (year, paid, deductible, cause) in enumerate(claims)
    ]
    project = project_of(root, [premium(**risk, **span, exposure=2557)], rows)
    run = ReviewRun(project, "auto", ['trend.waived_deductible_codes=["04"]'])
    rows = run.calculation["trend_data"].where(segment="ppt", loss_type="otc", **keys)
    return pd.Series(
        rows.key("value"), pd.MultiIndex.from_arrays([rows.key("measure"), rows.key("deductible")])
    )


def test_claims_are_restated_at_each_deductible(tmp_path):
    claims = [
        (2018, 1250, 250, "03"),
        (2018, 9000, 250, "06"),
        (2018, 9000, 2000, "03"),
        (2018, 200, 250, "04"),
    ]
    found = trend_series(tmp_path, claims, period_end="2018-12-31")
    assert found["severity"].tolist() == [round(loss / 1.1, 2) for loss in (1250, 1000, 500)]
    assert found["frequency"].tolist() == [round(100 / 365, 2)] * 3


def test_the_mix_of_causes_is_held_fixed(tmp_path):
    mix = [(2017, 50, "03", 10), (2017, 1000, "01", 3), (2018, 55, "03", 15), (2018, 1100, "01", 5)]
    claims = [
        (year, round(paid * 1.1, 2), 250, cause) for year, paid, cause, count in mix for _ in range(count)
    ]
    found = trend_series(tmp_path, claims, measure="severity", deductible=250)
    glass = (2 * 10 / 13 + 15 / 20) / 3  # the half-yearly periods see 2017 twice
    assert found.iloc[0] == round(50 * glass + 1000 * (1 - glass), 2)
    assert found.iloc[-1] / found.iloc[0] == pytest.approx(1.1, abs=1e-4)
