"""One small synthetic book, from its records through all four reviews to its truth."""

import shutil

import numpy as np
import pandas as pd
import pytest

from benchmarks.recovery import comparisons, coverage, scores
from benchmarks.recovery.books import REVIEWS, Book
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.results.folder import read_results
from losscost.results.run_record import RunRecord, digests
from losscost.reviews.calculation import Calculation
from losscost.simulate import simulate


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A failed check stops it here."""
    folder = simulate(tmp_path_factory.mktemp("recovery") / "book", 120_000, 3, "ND,SD")
    return Book.reviewed(folder, 120_000, 3)


def errors(measure, book):
    pairs = pd.concat(measure(book))
    return (pairs["estimate"] - pairs["truth"]).set_axis(pairs["figure"])


@pytest.mark.parametrize("review", REVIEWS)
def test_every_headline_is_a_number(book, review):
    record = RunRecord.read(book.project.results / review)
    figures = [figure for row in record.changes if row.headline for figure in (row.indicated, row.selected)]
    assert len(figures) == (2 if review == "ilf" else 4) and np.isfinite(figures).all()
    assert record.failed_checks == {}


def test_the_answers_are_near_the_truth(book):
    assert errors(comparisons.indications, book).abs().max() < 0.16
    ratios = errors(comparisons.experience_ratios, book)
    assert abs(ratios["auto, all together"].mean()) < 0.07
    assert abs(ratios["gl, all together"].mean()) < 0.08
    assert abs(errors(comparisons.trends, book).mean()) < 0.025
    assert errors(comparisons.limit_factors, book)["factor at $1,000,000"].abs().max() < 0.25
    pairs = pd.concat(comparisons.relativities(book)).query("figure.str.endswith('before credibility')")
    assert pairs["estimate"].corr(pairs["truth"]) > 0.2


def test_most_intervals_hold_the_truth(book):
    rows = pd.concat(coverage.intervals(book)).query("figure.str.endswith('all together')")
    assert len(rows) == 18 and rows["truth"].between(rows["low"], rows["high"]).mean() > 0.7


def test_a_review_fed_its_own_experience_gives_identical_results(book, tmp_path):
    shutil.copytree(book.project.reviews, tmp_path / "reviews")
    for review in REVIEWS:
        results = book.project.results / review
        shutil.copytree(results / "experience", tmp_path / "reviews" / review / "experience")
        ReviewRun(Project.open(tmp_path), review, exhibits=None).publish()
        again, first = (digests(folder / "tables") for folder in (tmp_path / "results" / review, results))
        assert again == first, review


@pytest.mark.parametrize("review", ["auto", "gl"])
def test_a_state_is_as_sure_alone_as_in_a_batch(book, review):
    alone = Calculation(read_results(book.project.results / review).inputs.with_settings(['states=["SD"]']))
    for table in ("indication_interval", "sensitivity"):
        batch = book.result(review, table)
        batch = batch[batch.iloc[:, 0] != "ND"].reset_index(drop=True)
        pd.testing.assert_frame_equal(alone[table].frame(), batch, check_dtype=False, atol=1e-9)


def test_the_standard_error_is_over_books_and_not_over_states():
    pairs = pd.DataFrame({"figure": "x", "seed": [1] * 50 + [2] * 50, "truth": 0.0})
    line = scores.recovery(pairs.assign(estimate=[0.01] * 50 + [0.05] * 50)).iloc[0]
    assert (line["mean error"], line["standard error"], line["meets the bar"]) == ("+3.0", "2.0", "yes")
