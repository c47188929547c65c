import json
import shutil
from decimal import Decimal

import pytest

from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from tests.pipelines.command_line import losscost
from tests.reviews.filings import copy_project

WHAT_IF = ("trend.ttt.bi.severity=0.09", "expense.bi.factor=1.2", "expense.bi.reason=[red]High[/red] <b>")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("compare"), "auto")
    ReviewRun(Project(folder), "auto", exhibits=None).publish()
    ReviewRun(Project(folder), "auto", WHAT_IF, "dear", exhibits=None).publish()
    return folder


def rows(outcome):
    assert outcome.status == 0, outcome.err
    return [line.split() for line in outcome.out.splitlines()]


def with_record(project, name, **fields):
    path = shutil.copytree(project / "results" / "auto", project / "results" / name) / "run.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))


def test_the_printed_drivers_add_up(project):
    lines = rows(losscost("compare", project, "auto", "dear"))
    start = lines.index(["A", "+3.9%", "+3.7%"])
    assert [line[0] for line in lines[start : start + 4]] == ["A", "trend", "expense", "B"]
    for column in (1, 2):
        *earlier, last = (Decimal(line[column].rstrip("%")) for line in lines[start : start + 4])
        assert all(earlier) and sum(earlier) == last


def test_settings_are_shown_as_they_were_typed(project):
    outcome = losscost("compare", project, "auto", "dear")
    assert ["expense.bi.factor", "1.075", "1.2", "expense"] in rows(outcome)
    assert "[red]High[/red] <b>" in outcome.out and "order matters" in " ".join(outcome.out.split())


def test_a_run_against_itself(project):
    outcome = losscost("compare", project, "auto", "auto")
    assert ["B", "+3.9%", "+3.7%"] in rows(outcome)
    assert "The settings are the same." in outcome.out and "Note" not in outcome.out


def test_unknown_results_are_refused_with_the_known_ones(project):
    outcome = losscost("compare", project, "auto", "deer")
    assert outcome.status == 2 and "'deer'" in outcome.err and "dear" in outcome.err
    assert losscost("compare", project, "auto", "../reviews").status == 2


def test_different_kinds_are_refused(project):
    with_record(project, "other kind", kind="gl")
    outcome = losscost("compare", project, "auto", "other kind")
    assert outcome.status == 2 and "same kind" in outcome.err


def test_results_that_today_come_out_otherwise_are_flagged(project):
    with_record(project, "old", changes=[], version="0.0.1")
    assert "old was written by losscost 0.0.1" in losscost("compare", project, "old", "auto").out
