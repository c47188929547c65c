import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from losscost.project import Project
from losscost.triangles.backtesting import backtest_file
from losscost.triangles.choices import COMPLEMENT, CREDIBILITY
from losscost.triangles.review_triangles import backtest_project
from losscost.triangles.scoring import scores
from tests.pipelines.command_line import losscost
from tests.reviews.filings import copy_project, filed_inputs
from tests.triangles.samples import random_triangle, write_long

NAN = np.nan
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("step", [1, 3, 12])
def test_the_error_by_hand(tmp_path, step):
    # Hidden: 210, 190 and 70. The visible link is 2, and nothing visible reaches the third age.
    path = write_long(tmp_path / "t.csv", {"a": [[100, 200, 210], [150, 190, NAN], [70, NAN, NAN]]}, step)
    (trials,) = backtest_file(path, 1).panels.values()
    assert (trials[0].rows, trials[0].emerged.tolist()) == ([1], [40])
    assert [(score.error, score.bias, score.closest) for score in scores(trials)] == [
        (110 / 40, 110 / 40, 0)
    ] * 3


def test_the_volume_score_against_a_plain_loop(tmp_path):
    triangles = {name: random_triangle(seed) for seed, name in enumerate("abc")}
    missed = moved = 0
    for values in triangles.values():
        links = [values[: 6 - age, age + 1].sum() / values[: 6 - age, age].sum() for age in range(6)]
        for year in range(1, 7):
            start, end = 6 - year, min(8 - year, 6)
            missed += abs(values[year, start] * np.prod(links[start:end]) - values[year, end])
            moved += abs(values[year, end] - values[year, start])
    (trials,) = backtest_file(write_long(tmp_path / "t.csv", triangles), 2).panels.values()
    assert scores(trials)[0].error == pytest.approx(missed / moved)


def test_hidden_cells_reach_no_prediction_and_no_constant(tmp_path):
    triangles = {name: random_triangle(seed) for seed, name in enumerate("abcd")}
    triangles["stale"] = np.where(np.add.outer(range(9), range(9)) < 8, random_triangle(9), NAN)
    hidden = np.add.outer(range(9), range(9)) >= 7
    other = {name: np.where(hidden, values * 7, values) for name, values in triangles.items()}
    first, second = (
        backtest_file(write_long(tmp_path / "t.csv", t), 2, "company") for t in (triangles, other)
    )
    ((title, trials),) = first.panels.items()
    assert title.startswith("K = ") and len(trials[0].predicted) == 5
    for one, two in zip(trials, second.panels[title], strict=True):
        np.testing.assert_equal(one.predicted, two.predicted)
        assert (one.emerged != two.emerged).all()


def test_a_state_leans_on_its_group_with_the_reviews_constant(tmp_path):
    (backtest,) = backtest_project(Project(copy_project(tmp_path, "auto")), 1)
    trials = backtest.panels["incurred_with_alae, states"]
    (one,) = (one for one in trials if one.triangle.keys[:3] == ("SD", "ttt", "bi"))
    inputs = filed_inputs("auto")
    cells = inputs.tables["triangles"].query("segment == 'ttt' and loss_type == 'bi'")
    state, group = (
        cells[cells["region"] == region].pivot(index="accident_year", columns="age", values="value")[[15, 27]]
        for region in ("SD", "tort")
    )
    state, group = state.dropna().iloc[:-1], group.dropna().iloc[:-1]
    own, wider = (np.mean(sorted((t[27] / t[15]).iloc[-5:])[1:4]) for t in (state, group))
    volume = state[15].iloc[-3:].sum()
    z = volume / (volume + inputs.settings.development.k["ttt"]["bi"]["tort"][15])
    assert one.predicted[COMPLEMENT][-1] == pytest.approx(one.known[-1] * (wider - 1))
    assert one.predicted[CREDIBILITY][-1] == pytest.approx(one.known[-1] * (z * own + (1 - z) * wider - 1))


def test_a_project_whose_triangles_were_built_from_records(tmp_path):
    copy_project(tmp_path, "gl", "ilf", "package")
    shutil.move(tmp_path / "reviews" / "gl" / "experience", tmp_path / "aside")
    assert "losscost run" in losscost("backtest", tmp_path).err
    shutil.copytree(tmp_path / "aside", tmp_path / "results" / "gl" / "experience")
    outcome = losscost("backtest", tmp_path, "--out", tmp_path / "p.csv")
    assert outcome.status == 0 and "gl: premium, states" in outcome.out
    assert CREDIBILITY in set(pd.read_csv(tmp_path / "p.csv").query("region == 'SD'")["choice"])


def test_bad_usage(tmp_path):
    path = write_long(tmp_path / "t.csv", {"a": random_triangle(0)})
    assert "nothing is left" in losscost("backtest", path, "--diagonals", 50).err
    assert "company" in losscost("backtest", path, "--across", "compny").err
    assert losscost("backtest", path, "--review", "gl").status == 2


@pytest.mark.slow
def test_the_published_schedule_p_result_is_what_the_study_gives():
    study = runpy.run_path(str(ROOT / "benchmarks" / "schedule_p.py"))
    trials = [one for line in study["LINES"] for one in study["line_trials"](line, "reported")[0]]
    assert study["comparison"](trials) in (ROOT / "docs" / "triangles.md").read_text("utf-8")
