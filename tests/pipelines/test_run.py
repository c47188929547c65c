import shutil
import subprocess
import sys

import dagster as dg
import pandas as pd
import pytest

from losscost.pipelines.instance import open_instance
from losscost.project import Project
from losscost.results.folder import read_results
from losscost.results.run_record import digests
from tests.pipelines.command_line import losscost
from tests.reviews.filings import assert_same_results, changed, copy_project

WHAT_IF = ("--set", "trend.ttt.bi.severity=0.06", "--tables-only")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("auto"), "auto", published=True)
    return project, losscost("run", project, "--tables-only")


@pytest.fixture
def project(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "a project")


def test_run_prints_the_headline_and_where_the_results_are(first_run):
    project, outcome = first_run
    assert outcome.status == 0
    assert ["SD", "all", "all", "+3.9%", "+3.7%", "-0.3%", "to", "+8.5%"] in [
        line.split() for line in outcome.out.splitlines()
    ]
    assert str(project / "results" / "auto") in outcome.out


def test_run_goes_through_dagster(first_run):
    with open_instance(Project(first_run[0])) as instance:
        made = instance.get_latest_materialization_event(
            dg.AssetKey(["auto", "loss_costs"])
        ).asset_materialization
        key = dg.AssetCheckKey(dg.AssetKey(["auto", "results"]), "matches_the_printed_figures")
        [check] = instance.event_log_storage.get_asset_check_execution_history(key, limit=5)
    rows = len(pd.read_csv(first_run[0] / "results" / "auto" / "tables" / "loss_costs.csv"))
    assert (made.partition, made.metadata["dagster/row_count"].value) == ("auto", rows)
    assert made.metadata["preview"].records[0].data["selected_loss_cost"]
    assert check.evaluation.passed


def test_nothing_new_does_nothing_and_a_lost_table_comes_back_to_the_byte(project):
    before = digests(project / "results" / "auto")
    assert "Nothing is new" in losscost("run", project, "--tables-only").out
    (project / "results" / "auto" / "tables" / "development.csv").unlink()
    assert "Nothing is new" not in losscost("run", project, "--tables-only").out
    assert digests(project / "results" / "auto") == before


def test_a_what_if_stands_beside_the_review_and_can_be_redone_from_its_folder(project):
    before = digests(project / "results" / "auto")
    assert losscost("run", project, "--review", "auto", *WHAT_IF, "--as", "high").status == 0
    assert digests(project / "results" / "auto") == before
    shutil.rmtree(project / "reviews")
    assert_same_results(read_results(project / "results" / "high"), changed("auto", WHAT_IF[1]))


@pytest.mark.parametrize(
    "arguments",
    [
        WHAT_IF,
        (*WHAT_IF, "--as", "Auto"),
        (*WHAT_IF, "--as", "../x"),
        ("--review", "nothing"),
        ("--state", "ZZ"),
    ],
)
def test_bad_usage(project, arguments):
    outcome = losscost("run", project, *arguments)
    assert outcome.status == 2 and outcome.err.startswith("Error: ")


def test_bad_input_leaves_earlier_results_untouched(project):
    before = digests(project / "results" / "auto")
    (project / "reviews" / "auto" / "experience" / "statewide.csv").unlink()
    outcome = losscost("run", project)
    assert outcome.status == 2 and "statewide.csv is missing" in outcome.err
    assert "Traceback" not in outcome.out + outcome.err
    assert digests(project / "results" / "auto") == before


def test_reconcile_fails_on_a_printed_figure_that_is_missed(project):
    assert losscost("reconcile", project).status == 0
    printed = project / "reviews" / "auto" / "published" / "expense_factors.csv"
    printed.write_text(printed.read_text().replace("1.076", "1.077"))
    outcome = losscost("reconcile", project)
    assert (
        outcome.status == 1 and "expense_factors bi average_3_years: printed 1.077, got 1.076" in outcome.out
    )
    assert losscost("run", project, "--tables-only").status == 1


def test_init_copies_the_example_and_never_overwrites(tmp_path):
    assert losscost("init", tmp_path / "p", "--example", "south-dakota").status == 0
    assert Project(tmp_path / "p").review_names() == ["auto", "gl", "ilf", "package"]
    assert losscost("init", tmp_path / "p").status == 2
    assert losscost("init", tmp_path / "q", "--example", "atlantis").status == 2


def test_help_imports_no_heavy_library():
    code = "import sys, losscost.pipelines.cli; print({'dagster', 'duckdb', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.slow
def test_bad_input_in_the_review_that_runs_aside_is_reported_and_stops_no_other(tmp_path):
    project = copy_project(tmp_path, "auto", "gl", "ilf")
    (project / "reviews" / "gl" / "manual" / "classes.csv").unlink()
    outcome = losscost("run", project, "--tables-only")
    assert outcome.status == 2 and "classes.csv is missing" in outcome.err
    assert sorted(path.parent.name for path in project.glob("results/*/run.json")) == ["auto", "ilf"]
