"""Python uses one core, so the largest stale review runs in a second process while this one does the rest."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import losscost
from losscost.errors import InputError
from losscost.publishing.borrowing import lenders
from losscost.publishing.review_run import ReviewRun


class SideRun:
    """It is the same command that a user would type. If it fails, its review is simply still stale."""

    def __init__(self, run: ReviewRun) -> None:
        self.review = run.review
        states = [f"--state={state}" for state in run.exhibit_states or ()] or ["--tables-only"]
        command = [sys.executable, "-m", "losscost", "run", str(run.project.root), f"--review={run.review}"]
        quiet = subprocess.DEVNULL
        self._process = subprocess.Popen(
            [*command, *states],
            cwd=Path(losscost.__file__).parents[1],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
        )

    def wait(self) -> None:
        self._process.wait()

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()


def start_side_run(runs: Sequence[ReviewRun]) -> SideRun | None:
    if len(runs) < 2 or (os.cpu_count() or 1) < 2 or not _has_memory_for_two(runs[0]):
        return None
    stale = list(filter(_is_stale_and_independent, runs))
    return SideRun(max(stale, key=lambda run: len(run.declared.kind.tables))) if len(stale) > 1 else None


def _has_memory_for_two(run: ReviewRun) -> bool:
    """A memory limit holds for the whole command."""
    if not run.project.config.exists():
        return True
    from losscost.records.config import load_config

    return load_config(run.project).memory_limit is None


def _is_stale_and_independent(run: ReviewRun) -> bool:
    try:
        return not lenders(run.project, run.declared) and run.current() is None
    except InputError:  # it is reported in its turn
        return False
