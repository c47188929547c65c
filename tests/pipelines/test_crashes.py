"""Real processes that are killed, that run out of disk, or that run at once."""

import errno
import shutil
import signal
import subprocess
import sys

import dagster as dg
import pytest

from losscost.errors import InputError
from losscost.pipelines.execution import DIED, UNFINISHED
from losscost.pipelines.full_disk import is_full_disk
from losscost.pipelines.instance import open_instance
from losscost.pipelines.processes import python_environment
from losscost.project import Project
from losscost.records import refresh
from losscost.records.manifest import stored_files
from losscost.records.store import Store
from losscost.results.run_record import RunRecord, digests
from tests.pipelines.command_line import losscost
from tests.pipelines.small_book import Book, built_at_once, start, tables

# `losscost run`, which sends itself SIGKILL on leaving a function.
DIES_AFTER = """
import os, pkgutil, signal, sys
from losscost.pipelines.cli import main
holder, _, name = sys.argv.pop(1).rpartition(".")
real = getattr(holder := pkgutil.resolve_name(holder), name)
def dying(*arguments, **options):
    real(*arguments, **options)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(holder, name, dying)
main()
"""
STAGES = {
    "creating the instance": "dagster._core.storage.runs.sqlite.sqlite_run_storage.stamp_alembic_rev",
    "landing": "losscost.records.store.Store.add",
    "verifying": "losscost.records.verification.check_book",
    "history": "losscost.records.accident_years._add",
    "experience": "losscost.publishing.from_records.write_table",
    "results": "losscost.publishing.review_run.write_results",
    "between the kept quarter and the current results": "losscost.publishing.review_run.keep",
}


@pytest.fixture(scope="module")
def due(tmp_path_factory):
    """A project with good results and a new quarter in its inbox, and the tables that it should come to."""
    book = Book(tmp_path_factory.mktemp("crashes") / "p")
    book.send(book.quarters[0], book.quarters[-2])
    built_at_once(book.root, root := book.root.with_name("due"))
    book.send(book.quarters[-1], root=root)
    return root, built_at_once(root, root.with_name("whole"))["auto"]


def assert_whole(root):
    store, results = Store(Project(root)), root / "results" / "auto"
    assert not store.damaged(stored_files(store.read()))
    assert RunRecord.read(results).outputs.items() <= digests(results).items()


def assert_finishes(root, expected):
    outcome = losscost("run", root, "--tables-only")
    assert outcome.status == 0, outcome.err
    assert tables(root) == expected


@pytest.mark.slow
def test_killed_at_each_stage_in_turn(due, tmp_path):
    root = shutil.copytree(due[0], tmp_path / "p")
    before = tables(root)
    for stage, function in STAGES.items():
        command = [sys.executable, "-c", DIES_AFTER, function, "run", root, "--tables-only"]
        done = subprocess.run(command, env=python_environment(), capture_output=True, text=True)
        assert done.returncode == -signal.SIGKILL, (stage, done.stderr)
        assert_whole(root)
        assert tables(root) == before, stage
    assert_finishes(root, due[1])
    with open_instance(Project(root)) as instance:
        assert not instance.get_runs(dg.RunsFilter(statuses=UNFINISHED))
        assert sum(DIED in run.tags for run in instance.get_runs()) == len(STAGES) - 1
    assert not [*(root / "store" / "running").iterdir(), *(root / "store" / "scratch").glob("*/")]


@pytest.mark.slow
def test_two_first_runs_at_once(due, tmp_path):
    for part in ("inbox", "reviews"):
        shutil.copytree(due[0] / part, tmp_path / part)
    for run in [start("run", tmp_path, "--tables-only") for _ in range(2)]:
        printed = run.communicate()[0]
        assert run.returncode == 0 and "Traceback" not in printed, printed
    assert_whole(tmp_path)
    assert tables(tmp_path) == due[1]
    with open_instance(Project(tmp_path)) as instance:
        assert all(run.is_success for run in instance.get_runs())


@pytest.mark.slow
def test_out_of_disk_in_the_store_and_in_the_event_log(due, tmp_path):
    import resource

    root = shutil.copytree(due[0], tmp_path / "p")
    before = tables(root)

    def assert_runs_out(size):
        limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))  # noqa: E731
        run = start("run", root, "--tables-only", preexec_fn=limit)
        printed = run.communicate()[0]
        assert run.returncode == 2 and "The disk is full" in printed and "Traceback" not in printed, printed
        assert_whole(root)
        assert tables(root) == before

    assert_runs_out(20_000)  # while creating the instance
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (8_000, limits[1]))
    try:
        with pytest.raises(OSError) as stopped:  # while landing
            refresh(Project(root), with_gx=False)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert is_full_disk(stopped.value)
    assert_whole(root)
    refresh(Project(root), with_gx=False)
    assert_runs_out(1_500_000)  # in the middle of the review's run
    assert_finishes(root, due[1])


def test_a_full_disk_is_told_from_other_errors():
    wrapped, cause = RuntimeError("a step failed"), OSError(errno.ENOSPC, "full")
    wrapped.__cause__ = cause
    assert is_full_disk(wrapped)
    wrapped.__cause__ = InputError("a.csv, line 2: 'no space left' is not a number")
    wrapped.__cause__.__context__ = wrapped
    assert not is_full_disk(wrapped)
