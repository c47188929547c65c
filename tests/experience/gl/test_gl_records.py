"""The general liability queries, each against a plain loop over a small book."""

import random
from collections import defaultdict
from datetime import date

import pytest

from losscost.errors import InputError
from tests.experience.gl.loops import ALAE_CAP, MANUAL, loop_losses, loop_premium
from tests.experience.gl.reviews import built
from tests.records import books
from tests.reviews.filings import copy_project

EVALUATIONS = [date(2021, 3, 31), date(2020, 9, 30)]


def varied(row):
    """The shared book, spread over coverages, classes, territories and types of policy."""
    draw = random.Random(row["policy_id"])
    coverage = draw.choice(["premises", "premises", "products"])
    code = draw.choice(["00702", "00702", "10010", "10010", "20000", "30000", "99999"])
    row = row | {"coverage": coverage, "class_code": code, "territory": draw.choice(["001", "001", "002"])}
    if "loss_type" in row and row["loss_type"] == "pd" and draw.random() < 0.3:
        row["loss_type"] = "fringe"
    return row | {"type_of_policy": draw.choice(["10", "34", "36"])}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root = copy_project(tmp_path_factory.mktemp("book"), "gl")
    for name, text in MANUAL.items():
        (root / "reviews" / "gl" / "manual" / f"{name}.csv").write_text("\n".join(text.split()))
    premiums, losses = ([varied(row) for row in rows] for rows in books.random_book(3, 260))
    books.submit(root, "premium/all.csv", premiums)
    books.submit(root, "losses/all.csv", losses)
    books.load(root)
    return root, premiums, losses


@pytest.mark.parametrize("evaluation", EVALUATIONS)
def test_every_table_equals_a_plain_loop(book, evaluation):
    root, premiums, losses = book
    inputs, experience = built(
        root, f"evaluation_date={evaluation}", f"development.alae_base_limit={ALAE_CAP}"
    )
    tables = defaultdict(lambda: defaultdict(float))
    loop_premium(premiums, evaluation, tables)
    loop_losses(losses, evaluation, tables)
    assert {name for name, _ in tables} == set(experience.tables)
    for (name, column), expected in tables.items():
        frame = experience.tables[name]
        frame = frame[frame["reason"] != "ALAE of medical payments"] if name == "left_out" else frame
        found = frame.set_index(inputs.kind.tables[name].key_names)[column].fillna(0).to_dict()
        assert any(found.values()), name
        assert {
            key: value for key, value in found.items() if abs(value - expected.get(key, 0)) > 0.011
        } == {}, name
        needed = {key for key, value in expected.items() if abs(value) > 0.011}
        if name == "triangles":
            needed = {
                key
                for key in needed
                if key[0] != "IA" and key[3] != "deductible" and key[4] in ("premium", "incurred_indemnity")
            }
        assert needed <= found.keys(), name


def test_triangles_are_written_in_full(book):
    triangles = built(book[0], "evaluation_date=2021-03-31")[1].tables["triangles"]
    sizes = triangles.groupby(["measure", "region", "segment", "loss_type", "deductible_basis"]).size()
    assert set(sizes["premium"]) == {36}
    assert set(sizes.drop("premium")) == {210}
    assert set(triangles.query("region == 'IA'")["segment"]) == {"local_products", "completed_operations"}


def test_a_class_in_both_segments_of_a_coverage_is_refused(tmp_path):
    with (copy_project(tmp_path, "gl") / "reviews" / "gl" / "manual" / "classes.csv").open("a") as file:
        file.write("olt,10036,01,1\n")
    books.submit(tmp_path, "premium/one.csv", [books.premium()])
    books.load(tmp_path)
    with pytest.raises(InputError, match="class 10036 is in both segments"):
        built(tmp_path)
