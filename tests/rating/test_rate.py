import csv
import random
import shutil

import pandas as pd
import pytest

from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.rating.book import rate_book
from losscost.rating.effect import effect_of
from losscost.rating.policies import read_policies
from losscost.rating.stored import reviews_in_force
from tests.pipelines.command_line import losscost
from tests.rating.plain_loop import plain_premiums
from tests.reviews.filings import REVIEWS, copy_project

EXAMPLE = REVIEWS.parent / "policies.csv"
FACTOR_TABLES = {
    "auto/manual/classes": "class_code,segment,liability_factor,physical_damage_factor\n"
    "00100,ttt,1.5,1.2\n00200,ppt,,\n00300,taxis_limousines,1.1,0.9",
    "auto/manual/age_factors": "segment,coverage,vehicle_age,factor\nttt,otc,4,0.8\nttt,otc,1,1",
    "auto/manual/price_factors": "segment,coverage,original_cost_new,factor\n"
    "ttt,otc,0,0.5\nttt,otc,20000,1.4",
    "auto/manual/deductible_factors": "segment,coverage,deductible,factor\nttt,otc,0,1.1\nttt,otc,1000,0.9",
    "auto/manual/limit_factors": "segment,limit,factor\nttt,100000,1\nttt,500000,1.3\nttt,1000000,1.6",
    "gl/manual/exposure_bases": "segment,class_code,exposure_base,unit\nolt,14101,none,1000",
    "gl/manual/deductible_discounts": "segment,deductible,factor\nolt,500,0.97\nolt,2500,0.9",
    "ilf/manual/class_tables": "class_code,ilf_table\n14101,2\n91562,3\n10026,1",
}
SHOP = {"coverage": "premises", "territory": "1", "class_code": "14101", "exposure": 2e6, "limit": 100000}
TRUCK = {"coverage": "liability", "territory": "101", "class_code": "100", "exposure": 2, "limit": 100000}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    names = ("auto", "gl", "ilf", "package")
    project = Project(copy_project(tmp_path_factory.mktemp("rating"), *names))
    for name, text in FACTOR_TABLES.items():
        (project.reviews / f"{name}.csv").write_text(text)
    for name in names:
        ReviewRun(project, name, exhibits=None).publish()
    return project


def rated(project, tmp_path, rows, multiplier=None, chosen=()):
    rows = [{"policy_id": f"P{n}", "state": "sd"} | row for n, row in enumerate(rows)]
    pd.DataFrame(rows).to_csv(tmp_path / "p.csv", index=False)
    return rate_book(read_policies(tmp_path / "p.csv"), reviews_in_force(project, chosen), multiplier)


def test_premiums_by_hand(project, tmp_path):
    package = {"limit": 1e6, "aggregate_limit": 2e6, "type_of_policy": 34, "deductible": 1000}
    physical_damage = {"coverage": "otc", "vehicle_age": 7, "original_cost_new": 20000, "deductible": 2000}
    cases = [
        (SHOP | package, 2000 * 0.32 * 1.48 * 1.00 * 0.97, 2000 * 0.36 * 1.50 * 0.99 * 0.97),
        (SHOP | {"exposure": -1e6, "deductible": 250}, -320, -360),
        (
            SHOP | {"coverage": "products", "class_code": 12707, "exposure": 10, "aggregate_limit": 2e5},
            6.4,
            5.6,
        ),
        (TRUCK | {"limit": 750000}, 2 * 209 * 1.5 * 1.3, 2 * 212 * 1.5 * 1.3),
        (TRUCK | {"limit": None}, 2 * 209 * 1.5 * 1.6, 2 * 212 * 1.5 * 1.6),
        (TRUCK | physical_damage, 2 * 122 * 1.2 * 0.8 * 1.4 * 0.9, 2 * 134 * 1.2 * 0.8 * 1.4 * 0.9),
        (TRUCK | {"class_code": 300, "limit": 1e6}, 2 * 1296 * 1.1 * 1.6, 2 * 1314 * 1.1 * 1.6),
        (TRUCK | {"class_code": "ppt", "coverage": "med_pay", "limit": 5000}, 16, 16),
    ]
    rows = rated(project, tmp_path, [case[0] for case in cases], 1.5).rows
    for place, column in ((1, "current_premium"), (2, "revised_premium")):
        assert rows[column].tolist() == pytest.approx([1.5 * case[place] for case in cases], abs=0.00501)


def test_every_row_that_cannot_be_rated_says_why(project, tmp_path):
    cases = [
        ("a-rated class", SHOP | {"class_code": 11205}),
        ("unknown class", SHOP | {"class_code": 1}),
        ("unknown class", TRUCK | {"class_code": "tank"}),
        ("unknown territory", SHOP | {"territory": 9}),
        ("unknown territory", TRUCK | {"territory": ""}),
        ("refer to company", SHOP | {"limit": 2e6}),
        ("refer to company", SHOP | {"limit": 2e6, "aggregate_limit": 2e6}),
        ("refer to company", SHOP | {"limit": 1e6, "aggregate_limit": 4e6}),
        ("limit not in the manual", SHOP | {"limit": 123456}),
        ("limit not in the manual", TRUCK | {"limit": 50000}),
        ("limit not in the manual", TRUCK | {"coverage": "med_pay", "limit": 123}),
        ("no limit", SHOP | {"limit": None}),
        ("no increased limits table", SHOP | {"class_code": 10352, "limit": 1e6}),
        ("no products ilf review", SHOP | {"coverage": "products", "class_code": 12707, "limit": 1e6}),
        ("no gl review", SHOP | {"state": "ND"}),
        ("unknown type of policy", SHOP | {"type_of_policy": 77}),
        ("no current loss cost", TRUCK | {"class_code": "ppt", "coverage": "specified_causes"}),
        ("not GL or auto", SHOP | {"line": "property"}),
        ("unknown coverage", SHOP | {"line": "auto"}),
        ("no exposure", SHOP | {"exposure": None}),
        ("no policy_id", SHOP | {"policy_id": ""}),
        ("negative amount", SHOP | {"deductible": -1}),
        ("excess policy", SHOP | {"attachment": 1e6}),
        ("claims-made form", SHOP | {"claims_made": "yes"}),
    ]
    rows = rated(project, tmp_path, [row for _, row in cases]).rows
    assert [reason.partition(":")[0] for reason in rows["reason"]] == [cause for cause, _ in cases]
    assert rows["current_premium"].isna().all() and effect_of(rows).spread["policies"].sum() == 0
    assert losscost("rate", project.root, tmp_path / "p.csv", "--out", tmp_path).status == 0


def test_a_random_book_against_a_plain_loop(project, tmp_path):
    draw, rows = random.Random(0), []
    for _ in range(150):
        rows.append(
            SHOP
            | {"class_code": draw.choice(["14101", "91562", "10026"]), "exposure": draw.randrange(10**6)}
            | {"limit": draw.choice([100000, 300000, 1000000]), "deductible": draw.choice([0, 500, 5000])}
            | {"type_of_policy": draw.choice([10, 31, 34, 38]), "territory": "001"}
        )
        rows.append(
            TRUCK
            | {"class_code": draw.choice(["00100", "00200"]), "territory": draw.choice(["101", "106"])}
            | {"coverage": draw.choice(["liability", "otc", "collision"]), "vehicle_age": draw.randint(1, 9)}
            | {"original_cost_new": draw.randrange(40000), "deductible": draw.choice([0, 500, 1000])}
            | {"limit": draw.choice([100000, 750000]), "type_of_policy": 10}
        )
    book = rated(project, tmp_path, [row | {"state": "SD"} for row in rows])
    for manual, premiums in plain_premiums(project.root, tmp_path / "p.csv").items():
        assert book.rows[f"{manual}_premium"].tolist() == pytest.approx(premiums, abs=0.00501)
    whole = effect_of(book.rows).overall.iloc[-1]
    assert whole["revised_premium"] == pytest.approx(book.rows["revised_premium"].sum())
    assert (1 + whole.iloc[-3:]).prod() == pytest.approx(1 + whole["change"], abs=1e-6)


def test_the_spread_and_the_movers_by_hand(project, tmp_path):
    revised = [79, 80, 90, 95, 100, 100.01, 105, 110, 120, 121, 5]
    rows = rated(project, tmp_path, [SHOP] * len(revised)).rows
    effect = effect_of(rows.assign(current_premium=[100.0] * 10 + [0.0], revised_premium=revised))
    assert effect.spread["policies"].tolist() == [1, 1, 1, 1, 1, 2, 1, 1, 1, 1]
    ranked = effect.movers.groupby("ranking")["policy_id"].agg(list)
    assert ranked["fall in percent"] == ["P0", "P1", "P2", "P3"] and ranked["rise in dollars"][0] == "P9"


def test_a_row_may_carry_its_own_multiplier(project, tmp_path):
    rows = [SHOP | {"loss_cost_multiplier": 2}, SHOP]
    own = rated(project, tmp_path, rows).rows
    assert own["current_premium"][0] == 1280 and own["reason"][1].startswith("no loss_cost_multiplier")
    assert rated(project, tmp_path, rows, 1.5).rows["current_premium"].tolist() == [960, 960]


def test_a_what_if_stands_in_for_its_review(project, tmp_path):
    ReviewRun(project, "package", ["limits.maximum_package_factor=0.9"], "low cap", None).publish()
    book = rated(project, tmp_path, [SHOP | {"type_of_policy": 34}], chosen=["low cap"])
    assert book.rows["revised_package_factor"].tolist() == [0.9]
    both = losscost("rate", project.root, EXAMPLE, "--review", "low cap", "--review", "package")
    assert both.status == 2 and "both package reviews of SD" in both.err


def test_the_example_from_the_command_line(project, tmp_path):
    outcome = losscost("rate", project.root, EXAMPLE, "--expenses", 0.15, "--profit", 0.05)
    assert outcome.status == 0 and "out of date" not in outcome.out
    assert all(
        text in outcome.out for text in ("1.25", "Spread", "SYNTHETIC-07", "a-rated", "refer to company")
    )
    tables = {}
    for name in ("build_up", "not_rated"):
        with (project.results / "rating" / f"{name}.csv").open(encoding="utf-8") as file:
            tables[name] = list(csv.DictReader(file))
    assert len(tables["build_up"]) == len(EXAMPLE.read_text().splitlines()) - 1
    assert [row["policy_id"][-2:] for row in tables["not_rated"]] == ["11", "12", "13"]
    assert tables["build_up"][3]["current_premium"] == "1567.50"  # 6 trucks x 209 x 1.25


def test_results_that_are_out_of_date_are_pointed_out(project, tmp_path):
    copy = shutil.copytree(project.root, tmp_path / "copy")
    (copy / "reviews" / "auto" / "manual" / "age_factors.csv").unlink()
    assert "results of auto are out of date" in losscost("rate", copy, EXAMPLE).out


def test_a_review_that_cannot_be_run_stops_only_its_own_policies(project, tmp_path):
    copy = shutil.copytree(project.root, tmp_path / "copy")
    shutil.rmtree(copy / "results" / "auto")
    (copy / "reviews" / "auto" / "review.toml").write_text("kind = 'boats'")
    outcome = losscost("rate", copy, EXAMPLE)
    assert outcome.status == 0 and all(
        text in outcome.out for text in ("boats", "no auto review", "premises")
    )


@pytest.mark.parametrize(
    "options",
    [
        ["--multiplier", 0],
        ["--multiplier", "nan"],
        ["--expenses", 0.2],
        ["--expenses", 27, "--profit", 5],
        ["--multiplier", 1.4, "--expenses", 0.2, "--profit", 0],
        ["--review", "absent"],
    ],
)
def test_bad_usage(project, options):
    assert losscost("rate", project.root, EXAMPLE, *options).status == 2


@pytest.mark.slow
def test_a_simulated_book_against_a_plain_loop(tmp_path):
    assert losscost("simulate", tmp_path, "--records", 60000, "--seed", 1).status == 0
    assert losscost("run", tmp_path, "--tables-only").status == 0
    policies = max((tmp_path / "inbox" / "premium").glob("*.csv"), key=lambda path: path.stat().st_size)
    book = rate_book(read_policies(policies), reviews_in_force(Project(tmp_path)), 1.0)
    lines = set(book.rows["row"][book.rows["reason"] == ""])
    priced = book.rows[book.rows["row"].isin(lines)]
    assert set(priced["coverage"]) >= {"premises", "liability", "otc", "collision"}
    for manual, premiums in plain_premiums(tmp_path, policies, lines).items():
        assert priced[f"{manual}_premium"].tolist() == pytest.approx(premiums, abs=0.00501)
