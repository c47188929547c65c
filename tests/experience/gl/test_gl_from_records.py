"""The whole general liability review on a synthetic book, and on the thin parts of one."""

import shutil

import numpy as np
import pandas as pd
import pytest

from losscost.results.tables import write_table
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_review
from losscost.simulate import simulate
from tests.experience.gl.reviews import from_records
from tests.records.books import load
from tests.reviews.filings import assert_same_results, figure

slow = pytest.mark.slow


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    root = simulate(tmp_path_factory.mktemp("source"), 20_000, 4, states=["SD", "ND"])
    records = {
        kind: pd.concat(
            pd.read_csv(path, dtype=str, keep_default_na=False)
            for path in sorted((root / "inbox" / kind).iterdir())
        ).query("line == 'gl'")
        for kind in ("premium", "losses")
    }
    return root, records


def project(source, root, premium="line == 'gl'", losses=None):
    """The records that meet a condition, under the same manual."""
    shutil.copytree(source[0] / "reviews" / "gl", root / "reviews" / "gl")
    (root / "losscost.toml").write_text("[verification]\ntolerance = 1\n")
    for kind, condition in (("premium", premium), ("losses", losses or premium)):
        if len(rows := source[1][kind].query(condition)):
            (root / "inbox" / kind).mkdir(parents=True)
            rows.to_csv(root / "inbox" / kind / "all.csv", index=False)
    load(root)
    return root


@pytest.fixture(scope="module")
def whole(source, tmp_path_factory):
    return from_records(project(source, tmp_path_factory.mktemp("whole"))).finish()


def test_cells_add_up_to_the_overall_indication(whole):
    """Over the same years, cells and the indication differ only by rounded average factors."""
    root = whole.inputs.folder.parents[1]
    review = from_records(root, "relativities.years=3")
    cells, years = review["cells"].frame(), review["experience_ratios"].frame()
    cells["losses"] = cells["aggregate_loss_cost"] * cells["experience_ratio"]
    amounts = ["aggregate_loss_cost", "losses", "occurrences"]
    expected = years.groupby(["region", "segment"])[amounts].sum()
    found = cells.groupby(["region", "segment"])[amounts].sum().loc[expected.index]
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=0.002)
    by_year = review["class_years"].frame().groupby("segment")[amounts[:2]].sum()
    assert by_year.to_numpy() == pytest.approx(found.loc["multistate"][amounts[:2]].to_numpy(), rel=1e-6)


def test_severity_has_half_yearly_points_for_premises_only(whole):
    points = whole["severity_experience"].where(loss_type="bi")
    assert list(points.where(segment="mc").key("year_ending")[-2:]) == ["2025-06-30", "2025-12-31"]
    assert [len(points.where(segment=segment)) for segment in ("mc", "products")] == [20, 10]


def test_a_review_fed_its_own_experience_has_the_same_results(whole, tmp_path):
    folder = shutil.copytree(whole.inputs.folder, tmp_path / "gl")
    (folder / "experience").mkdir()
    for table in (table for table in whole.kind.tables.values() if table.folder == "experience"):
        write_table(whole[table], folder / "experience")
    assert_same_results(whole, Calculation(read_review(folder)))


@pytest.mark.parametrize(
    ("premium", "losses", "warning"),
    [
        ("coverage == 'premises'", "coverage == 'premises' and state == 'SD'", "ND mc has no losses"),
        pytest.param(
            "effective_date >= '2021'", "accident_date >= '2021'", "reaches only age 63", marks=slow
        ),
        pytest.param(
            "effective_date >= '2025'", "accident_date >= '2025'", "reaches only age 15", marks=slow
        ),
        pytest.param("state == 'SD'", None, "ND olt has no aggregate loss costs", marks=slow),
        pytest.param("coverage == 'products'", None, "SD mc has no aggregate loss costs", marks=slow),
        pytest.param("line == 'gl'", "line == ''", "products has no losses", marks=slow),
        pytest.param("line == ''", "line == 'gl'", "products has no aggregate loss costs", marks=slow),
        pytest.param("type_of_policy != '10'", None, "monoline", marks=slow),
        pytest.param("deductible != '0'", None, "fully credible on only", marks=slow),
        pytest.param("line == 'gl'", "territory != '002' and class_code < '0053'", "no losses", marks=slow),
    ],
)
def test_thin_records_give_an_answer_and_a_warning(source, tmp_path, premium, losses, warning):
    review = from_records(project(source, tmp_path, premium, losses)).finish()
    assert not review.failures
    assert any(warning in note.text for note in review.notes), [note.text for note in review.notes]
    assert np.all(review["statewide_indication"].key("indicated_change") > -1)
    assert np.all(np.isfinite(review.headlines()["selected_change"]))
    for table in ("premises_loss_costs", "products_loss_costs"):
        assert len(review[table]) and np.all(review[table].key("proposed_loss_cost") > 0)


@slow
def test_a_larger_book_recovers_the_truth(tmp_path):
    root = simulate(tmp_path, 400_000, 7, states=["SD"])
    load(root)
    review, truth = from_records(root), pd.read_csv(root / "truth" / "gl_statewide_indication.csv")
    errors = [
        figure(review, "statewide_indication", "average_experience_ratio", segment=row.segment)
        / (1 + row.indicated_change)
        - 1
        for row in truth.itertuples()
    ]
    assert np.mean(errors) == pytest.approx(0, abs=0.04)
