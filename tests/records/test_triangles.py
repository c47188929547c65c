import random
from collections import defaultdict
from datetime import date
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from shutil import copy

import pandas as pd
import pytest

from losscost.project import Project
from losscost.records import History
from tests.records import books
from tests.records.books import load, submit, triangles

EVALUATIONS = [date(2021, 3, 31), date(2020, 6, 30), date(2019, 9, 30), date(2022, 12, 31)]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root, (premiums, losses) = tmp_path_factory.mktemp("book"), books.random_book(1, 150)
    submit(root, "premium/all.csv", premiums)
    submit(root, "losses/all.csv", losses)
    load(root)
    return root, premiums, losses


def assert_equals_loop(frame, cells):
    keys = list(frame.columns[: frame.columns.get_loc("age") + 1])
    found = frame.set_index(keys).to_dict("index")
    assert len(cells) > 20 and cells.keys() <= found.keys()
    for key, values in found.items():
        assert values == pytest.approx({name: cells[key][name] for name in values}, abs=1e-4), key


@pytest.mark.parametrize("evaluation", EVALUATIONS)
def test_triangles_equal_a_plain_loop(book, evaluation):
    root, premiums, losses = book
    assert_equals_loop(triangles(root, evaluation), books.looped_losses(losses, evaluation, 100_000))
    assert_equals_loop(
        triangles(root, evaluation, kind="premium"), books.looped_premium(premiums, evaluation)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2, 14))
def test_more_books_equal_a_plain_loop(tmp_path, seed):
    (premiums, losses), evaluation = books.random_book(seed), EVALUATIONS[seed % 4]
    submit(tmp_path, "premium/all.csv", premiums)
    submit(tmp_path, "losses/all.csv", losses)
    load(tmp_path)
    assert_equals_loop(
        triangles(tmp_path, evaluation, 25_000), books.looped_losses(losses, evaluation, 25_000)
    )
    assert_equals_loop(
        triangles(tmp_path, evaluation, kind="premium"), books.looped_premium(premiums, evaluation)
    )


def test_the_grid_is_full(book):
    frame = triangles(book[0])
    years = frame["accident_year"].max() - frame["accident_year"].min() + 1
    assert set(frame.groupby(["state", "segment", "loss_type", "deductible_basis"]).size()) == {
        years * (years + 1) // 2
    }


def test_splitting_reordering_and_resending_change_nothing(book, tmp_path):
    root, premiums, losses = book
    for kind, rows in (("premium", premiums), ("losses", losses)):
        rows = random.Random(0).sample(rows, len(rows))
        for part in range(3):
            submit(tmp_path, f"{kind}/{part}.csv", rows[part::3])
        submit(tmp_path, f"{kind}/same_bytes.csv", rows[0::3])
        submit(tmp_path, f"{kind}/same_records.csv", rows[1::3][::-1])
    load(tmp_path)
    for kind in ("losses", "premium"):
        pd.testing.assert_frame_equal(
            triangles(tmp_path, kind=kind), triangles(root, kind=kind), check_exact=True
        )
    assert (
        History(Project(tmp_path), EVALUATIONS[0]).fingerprint
        == History(Project(root), EVALUATIONS[0]).fingerprint
    )


def test_balances_give_the_triangles_of_changes(book, tmp_path):
    """Each occurrence passes through sources of all three kinds."""
    root, _, losses = book
    running, files = defaultdict(Decimal), defaultdict(list)
    for row in sorted(losses, key=lambda row: row["accounting_date"]):
        amounts = ("changes", "reserve_balances", "to_date")[row["accounting_date"].year % 3]
        stated = dict(row)
        for name in books.AMOUNTS:
            key = (row["company"], row["occurrence_id"], row["loss_type"], name)
            running[key] += row[name]
            if amounts == "to_date" or (amounts == "reserve_balances" and name.startswith("reserve")):
                stated[name] = running[key]
        files[amounts].append(stated)
    for amounts, rows in files.items():
        submit(tmp_path, f"losses/{amounts}.csv", rows)
    sources = (f'[[sources]]\nkind = "losses"\nfiles = "{name}.csv"\namounts = "{name}"\n' for name in files)
    (tmp_path / "losscost.toml").write_text("".join(sources))
    load(tmp_path)
    pd.testing.assert_frame_equal(triangles(tmp_path), triangles(root), check_exact=True)


def test_an_old_evaluation_ignores_later_records(book, tmp_path):
    root, premiums, losses = book
    evaluation = date(2019, 9, 30)
    for kind, rows in (("premium", premiums), ("losses", losses)):
        submit(tmp_path, f"{kind}/then.csv", [row for row in rows if row["accounting_date"] <= evaluation])
    load(tmp_path)
    pd.testing.assert_frame_equal(
        triangles(tmp_path, evaluation), triangles(root, evaluation), check_exact=True
    )
    then, now = (History(Project(folder), evaluation).fingerprint for folder in (tmp_path, root))
    assert then == now != History(Project(root), date(2019, 12, 31)).fingerprint


PRISM = """
[[sources]]
kind = "losses"
files = "prism.csv"
columns = { occurrence_id = "ClaimNo", policy_id = "ClaimNo", accident_date = "AccidentDate", \
accounting_date = "PaymentDate", coverage = "Type", paid_indemnity = "Paid" }
constants = { company = "Prism", state = "IL", territory = 1, class_code = 1, type_of_policy = 10 }
codes.line = { Home = "property" }
codes.coverage = { Dwelling = "group_1", PD = "collision" }
"""


@pytest.fixture(scope="module")
def prism(tmp_path_factory):
    """The paid triangle of chainladder's sample claims, as {(accident year, age): value}."""
    root = tmp_path_factory.mktemp("prism")
    source = Path(find_spec("chainladder").origin).parent / "utils" / "data" / "prism.csv"
    (root / "inbox" / "losses").mkdir(parents=True)
    copy(source, root / "inbox" / "losses")
    (root / "losscost.toml").write_text(PRISM)
    load(root)
    segments = pd.DataFrame({"coverage": ["group_1", "collision"], "class_code": "1", "segment": "all"})
    frame = triangles(root, date(2017, 3, 31), cap=None, segments=segments)
    return frame.groupby(["accident_year", "age"])["paid_indemnity"].sum().to_dict()


def test_prism_gives_the_paid_triangle_of_chainladder(prism):
    import chainladder

    claims = pd.read_csv(Path(chainladder.__file__).parent / "utils" / "data" / "prism.csv")
    monthly = chainladder.Triangle(
        claims, origin="AccidentDate", development="PaymentDate", columns="Paid", cumulative=False
    )
    theirs = monthly.incr_to_cum().grain("OYDQ").to_frame(origin_as_datetime=True)
    assert len(prism) == 45
    for (year, age), value in prism.items():
        assert value == pytest.approx(theirs.loc[f"{year}-01-01", age], abs=0.005)
