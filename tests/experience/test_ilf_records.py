"""The increased limits queries against plain loops, and the review from records alone."""

import shutil
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from losscost.errors import InputError
from losscost.experience.ilf import build
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records import History
from losscost.reviews.calculation import Calculation
from losscost.simulate import simulate
from tests.records.books import AMOUNTS, accident_year, load, loss, random_book, submit, valuations
from tests.reviews.filings import assert_same_results, figure, filed_inputs
from tests.reviews.ilf.occurrences import REGION, layer_rows

TABLES = {"10010": "1", "00702": "2"}
WINDOWS = "experience={accident_years=[2015, 2020], payment_years=[2017, 2020]}"
GROUPS = f'state_groups={{{REGION}=["SD"]}}', f'complements.a.regions=["{REGION}", "IA"]'


def declared(evaluation, *overrides):
    inputs = filed_inputs("ilf").with_settings(
        [f"evaluation_date={evaluation}", WINDOWS, *GROUPS, *overrides]
    )
    classes = pd.DataFrame(TABLES.items(), columns=["class_code", "ilf_table"])
    return replace(inputs, given={}, tables=inputs.tables | {"class_tables": classes})


def built_from(root, inputs):
    with History(Project(root), inputs.settings.evaluation_date, ["gl"]) as history:
        return build(history, inputs, [table for table in inputs.kind.inputs if table.folder == "experience"])


def total(rows, *names):
    return sum(row[name] for row in rows for name in names)


def is_settled(rows):
    return total(rows, "reserve_indemnity") == total(rows, "reserve_alae") == 0


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root, (premiums, losses) = tmp_path_factory.mktemp("ilf"), random_book(5, policies=400)
    for row in (*premiums, *losses):
        number = int(row["policy_id"][1:])
        row["limit"] = [25_000, 100_000, 400_000, 1_000_000, ""][number % 5]
        row["claims_made"] = number % 17 == 0
        row["coverage"] = "products" if number % 13 == 0 else "premises"
        row["state"] = "CA" if number % 11 == 0 else row["state"]
    submit(root, "premium/p.csv", premiums)
    submit(root, "losses/l.csv", losses)
    load(root)
    return root, losses


@pytest.fixture(scope="module", params=[date(2021, 3, 31), date(2021, 9, 30)], ids=str)
def case(request, book):
    """The built tables, and each occurrence's deciding record with all its records."""
    (root, losses), evaluation, grouped, occurrences = book, request.param, defaultdict(list), []
    for row in losses:
        if row["accounting_date"] <= evaluation and row["coverage"] == "premises":
            grouped[row["company"], row["occurrence_id"]].append(row)
    for rows in grouped.values():
        last = max(rows, key=lambda row: (row["accounting_date"], total([row], *AMOUNTS)))
        table = "unknown" if last["attachment"] else TABLES.get(last["class_code"])
        facts = {"year": accident_year(last["accident_date"], evaluation), "table": table}
        facts |= {
            "region": REGION if last["state"] == "SD" else last["state"],
            "limit": last["limit"] or np.inf,
        }
        if 2015 <= facts["year"] <= 2020:
            occurrences.append((last | facts | {"used": bool(table) and not last["claims_made"]}, rows))
    return evaluation, built_from(root, declared(evaluation)), occurrences


def by_key(frame, keys, column):
    return {key: value for key, value in frame.set_index(keys)[column].items() if value}


def test_occurrence_layers(case):
    evaluation, built, occurrences = case
    counts, dollars = defaultdict(int), defaultdict(float)
    for facts, rows in occurrences:
        paid = total(rows, "paid_indemnity")
        if not (facts["used"] and facts["region"] != "CA" and is_settled(rows) and paid > 0):
            continue
        start = facts["accident_date"]
        wait = sum(row["paid_indemnity"] * (row["accounting_date"] - start).days for row in rows) / paid
        paid_in = accident_year(
            start + timedelta(min(max(round(wait), 0), (evaluation - start).days)), evaluation
        )
        if 2017 <= paid_in <= 2020:
            months = 12 * (2020 - facts["year"]) + (5 if evaluation.month == 3 else 11)
            retention, bounds = (
                facts["deductible"] + facts["attachment"],
                filed_inputs("ilf").settings.severity.layers,
            )
            place = layer_rows(
                np.array([float(paid)]), retention, facts["limit"], 1.06 ** (months / 12), bounds
            )
            key = facts["region"], facts["table"], facts["year"], paid_in - facts["year"] + 1
            key += (str(retention == 0).lower(), *place.iloc[0, :4])
            counts[key] += 1
            dollars[key] += place["loss_in_layer"][0]
    layers, keys = (
        built.tables["occurrence_layers"],
        filed_inputs("ilf").kind.tables["occurrence_layers"].key_names,
    )
    assert set(layers["censored"]) == set(layers["ground_up"]) == {"true", "false"}
    assert set(layers["ilf_table"]) == {"1", "2", "unknown"}
    assert by_key(layers, keys, "occurrences") == counts
    assert by_key(layers, keys, "loss_in_layer") == pytest.approx(dollars)


def test_limit_weights(case):
    _, built, occurrences = case
    listed = {25_000: 100_000, 400_000: 300_000, np.inf: 10_000_000}
    weights = {"loss_weight": defaultdict(float), "occurrence_weight": defaultdict(float)}
    for facts, rows in occurrences:
        incurred = float(total(rows, "paid_indemnity", "reserve_indemnity"))
        ours = facts["used"] and facts["region"] == REGION and not facts["attachment"]
        if ours and 2017 <= facts["year"] <= 2019 and incurred > 0:
            key = facts["table"], listed.get(facts["limit"], facts["limit"])
            weights["loss_weight"][key] += min(incurred, 100_000)
            weights["occurrence_weight"][key] += 1
    for name, amounts in weights.items():
        shares = {key: amount / sum(amounts.values()) for key, amount in amounts.items()}
        assert by_key(built.tables["limit_weights"], ["ilf_table", "limit"], name) == pytest.approx(shares)


def test_triangles(case):
    evaluation, built, occurrences = case
    cells = defaultdict(float)
    for facts, rows in occurrences:
        for age, day in valuations(facts["year"], evaluation):
            booked = [row for row in rows if row["accounting_date"] <= day]
            if facts["used"] and not facts["attachment"] and is_settled(booked):
                paid = max(float(total(booked, "paid_indemnity")), 0)
                measures = {"paid": paid, "paid_basic": min(paid, 100_000), "paid_occurrences": paid > 0}
                for measure, value in (measures | {"paid_alae": float(total(booked, "paid_alae"))}).items():
                    cells["multistate", "all", measure, facts["year"], age] += value
                    cells[REGION, facts["table"], measure, facts["year"], age] += value * (
                        facts["region"] == REGION
                    )
    found = by_key(
        built.tables["triangles"], ["region", "ilf_table", "measure", "accident_year", "age"], "value"
    )
    assert found == pytest.approx({key: value for key, value in cells.items() if value})


def test_left_out(case):
    _, built, occurrences = case
    amounts = defaultdict(float)
    for facts, rows in occurrences:
        if not facts["used"]:
            reason = "claims-made policy" if facts["claims_made"] else "class has no table"
            amounts[facts["state"], reason] += float(total(rows, *AMOUNTS))
    assert by_key(built.tables["left_out"], ["state", "reason"], "amount") == pytest.approx(amounts)
    assert "lacks the class 99999" in built.notes[0]


def test_classes_need_their_tables_or_a_default(book):
    def without_classes(*overrides):
        inputs = declared(date(2021, 3, 31), *overrides)
        return replace(inputs, tables={n: f for n, f in inputs.tables.items() if n != "class_tables"})

    with pytest.raises(InputError, match=r"class_tables\.csv is missing"):
        built_from(book[0], without_classes())
    built = built_from(book[0], without_classes("experience.default_table=3"))
    assert set(built.tables["occurrence_layers"]["ilf_table"]) == {"3", "unknown"}


def test_years_older_than_the_records_stay_out_of_the_triangles(tmp_path):
    old = loss(occurrence_id="C0", accident_date="2016-02-01", reserve_indemnity=-80)
    submit(tmp_path, "losses/l.csv", [old, loss()])
    load(tmp_path)
    built = built_from(tmp_path, declared(date(2021, 3, 31)))
    assert set(built.tables["triangles"]["accident_year"]) == {2019, 2020}
    assert built.tables["occurrence_layers"]["lag"].tolist() == [4, 1]
    assert "Start it in 2019" in built.notes[1]


@pytest.mark.parametrize(
    "overrides", [[], ["coverage=products"], ["evaluation_date=2011-03-31", "experience={}"]]
)
def test_a_few_records_or_none_keep_the_current_factors(book, overrides):
    inputs = declared(date(2021, 3, 31), *overrides)
    review = Calculation(replace(inputs, tables=inputs.tables | built_from(book[0], inputs).tables))
    assert review.headlines()["selected_change"].tolist() == [0]
    assert not review.failures
    assert all(any(f"Table {n} keeps its current" in note.text for note in review.notes) for n in "123")


@pytest.mark.slow
def test_a_synthetic_book_gives_back_its_truth_and_so_do_its_exported_tables(tmp_path):
    project = Project(simulate(tmp_path, 200_000, seed=1))
    load(tmp_path)
    run = ReviewRun(project, "ilf", exhibits=None)
    run.publish()
    truth = pd.read_csv(tmp_path / "truth" / "ilf_occurrence_factors.csv").set_index(["ilf_table", "limit"])
    for table in (1, 2, 3):
        for name, limit, within in (
            ("limited_average_severity", 100_000, 0.07),
            ("indicated_factor", 10**6, 0.12),
        ):
            found = figure(run.calculation, "occurrence_factors", name, ilf_table=table, limit=limit)
            assert found == pytest.approx(truth.loc[(table, limit), name], within)
    shutil.copytree(run.folder / "experience", project.review("ilf") / "experience")
    assert_same_results(run.calculation, ReviewRun(project, "ilf", exhibits=None).calculation)
