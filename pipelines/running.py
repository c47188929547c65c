"""Bringing a project's results up to date: what `run` and `demo` do."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING

from losscost.errors import CheckFailed, InputError
from losscost.pipelines.side_run import SideRun, start_side_run
from losscost.pipelines.terminal import progress, show_results
from losscost.project import Project
from losscost.publishing.borrowing import lenders
from losscost.publishing.review_run import ReviewRun
from losscost.results.run_record import RunRecord

if TYPE_CHECKING:
    from dagster import DagsterInstance


class Runner(ExitStack):
    """Runs reviews in order. Dagster is imported only once something is stale."""

    def __init__(self, project: Project, instance: "DagsterInstance | None" = None) -> None:
        super().__init__()
        self.project, self._instance = project, instance
        self._done: set[str] = set()
        self._refused: dict[str, InputError] = {}
        self._failures: list[str] = []
        self._side: SideRun | None = None

    @cached_property
    def instance(self) -> "DagsterInstance":
        from losscost.pipelines.instance import open_instance

        return self._instance or self.enter_context(open_instance(self.project))

    def refresh_records(self) -> None:
        if self.project.may_have_records:
            from losscost.pipelines.records import refresh_records

            refresh_records(self.project, lambda: self.instance)

    def run_all(self, runs: Sequence[ReviewRun]) -> None:
        """Bad input stops its own review and those that borrow from it. The others still run."""
        self.refresh_records()
        self._side = None if self._instance else start_side_run(runs)
        if side := self._side:
            self.callback(side.stop)
            runs = sorted(runs, key=lambda run: _waits_for(run, side))
        for run in runs:
            self._run(run)
        if self._refused:
            raise InputError("\n".join(dict.fromkeys(map(str, self._refused.values()))))
        if self._failures:
            raise CheckFailed("\n".join(self._failures))

    def _run(self, run: ReviewRun) -> None:
        if run.name in self._done:
            return
        self._done.add(run.name)
        try:
            for lender in lenders(self.project, run.declared).values():
                self._run(ReviewRun(self.project, lender, exhibits=run.exhibits, through=run.through))
                if lender in self._refused:
                    raise InputError(f"{run.name} was not run, because it needs {lender}.")
            is_aside = self._side is not None and self._side.review == run.review
            if self._side and is_aside:
                with progress(f"Running {run.name}"):
                    self._side.wait()
            current = run.current()
            record = current or self._compute(run)
            show_results(run, record, fresh=is_aside or current is None)
        except InputError as error:
            self._refused[run.name] = error
            return
        for check, offenders in record.failed_checks.items():
            self._failures.append(
                f"{run.name}: the check {check} failed for {len(offenders)}: {offenders[0]}"
            )
        if run.reconciliation and not run.reconciliation.passed:
            self._failures.append(
                f"{run.name}: the results are written, but differ from the review's published/ figures. "
                "`losscost reconcile` lists them. If you changed its inputs on purpose, delete that folder."
            )

    def _compute(self, run: ReviewRun) -> RunRecord:
        with progress(f"Running {run.name}"):
            if run.what_if:  # it is no partition of the lineage, so the library runs it
                return run.publish()
            from losscost.pipelines.review_jobs import materialise

            materialise(run, self.instance)
            return RunRecord.read(run.folder)


def _waits_for(run: ReviewRun, side: SideRun) -> bool:
    """Whether a review has to wait for the side run."""
    try:
        return side.review in (run.review, *lenders(run.project, run.declared).values())
    except InputError:
        return False
