"""Building accident years on the workers: a run for each, sent again if its worker dies."""

import sys
import time
from collections import Counter
from collections.abc import Sequence
from typing import Any, cast

import dagster as dg

from losscost.assets.liveness import forget, marker
from losscost.errors import CheckFailed
from losscost.pipelines.cluster.history_job import history_job
from losscost.pipelines.cluster.launcher import ClusterLauncher
from losscost.pipelines.execution import DIED, QUIET, close_dead_run, close_dead_runs
from losscost.project import Project

MOST_TRIES = 3
SECONDS_TO_TAKE = 60


def build_on_workers(project: Project, instance: dg.DagsterInstance, years: Sequence[int]) -> None:
    batch = _Batch(project, instance)
    try:
        for year in years:
            batch.send(year)
        while batch.open_runs:
            time.sleep(0.5)
            batch.collect()
    finally:
        batch.cancel_waiting()


class _Batch:
    def __init__(self, project: Project, instance: dg.DagsterInstance) -> None:
        self._project, self._instance, self._job = project, instance, history_job()
        self._tries: Counter[int] = Counter()
        self._last_busy = time.monotonic()
        self._has_warned = False
        self.open_runs: dict[str, int] = {}

    def send(self, year: int) -> None:
        self._tries[year] += 1
        code = dg.build_reconstructable_job(
            history_job.__module__,
            history_job.__name__,
            reconstructor_working_directory=str(self._project.store),
        )
        run = self._instance.create_run_for_job(
            self._job,
            run_config=QUIET,
            tags={"dagster/partition": str(year), "losscost/try": str(self._tries[year])},
            job_code_origin=code.get_python_origin(),
        )
        self.open_runs[run.run_id] = year
        self._instance.launch_run(run.run_id, cast(Any, None))  # Celery has no use for a workspace

    def collect(self) -> None:
        close_dead_runs(self._project, self._instance)
        for run in self._instance.get_runs(dg.RunsFilter(run_ids=list(self.open_runs))):
            if run.is_finished:
                year = self.open_runs.pop(run.run_id)
                if DIED in run.tags and self._tries[year] < MOST_TRIES:
                    print(f"The worker on {year} died, and that year is sent again.", file=sys.stderr)
                    self.send(year)
                elif not run.is_success:
                    forget(self._project, run.run_id)
                    raise CheckFailed(f"The history of {year} was not built. {self._reason(run)}")
            if run.is_finished or marker(self._project, run.run_id).exists():
                self._last_busy = time.monotonic()
        if time.monotonic() - self._last_busy > SECONDS_TO_TAKE:
            self._last_busy = time.monotonic()
            self._find_out_why_idle()

    def _find_out_why_idle(self) -> None:
        if not cast(ClusterLauncher, self._instance.run_launcher).runs_waiting():
            for run_id in self.open_runs:  # lost between the queue and a worker
                close_dead_run(self._project, self._instance, run_id)
        elif not self._has_warned:
            self._has_warned = True
            print("Waiting for a free worker. `losscost cluster` starts some.", file=sys.stderr)

    def _reason(self, run: dg.DagsterRun) -> str:
        if DIED in run.tags:
            return (
                f"Its worker died {MOST_TRIES} times. If memory ran out, set memory_limit in losscost.toml."
            )
        failures = {dg.DagsterEventType.STEP_FAILURE, dg.DagsterEventType.RUN_FAILURE}
        for entry in self._instance.all_logs(run.run_id, failures):
            event = entry.get_dagster_event()
            error = getattr(event.event_specific_data, "error", None)
            return str((error.cause or error).message if error else event.message).strip()
        return "Its run was cancelled."

    def cancel_waiting(self) -> None:
        for run_id in self.open_runs:
            if not marker(self._project, run_id).exists():
                if (run := self._instance.get_run_by_id(run_id)) and not run.is_finished:
                    self._instance.report_run_canceled(run)
                forget(self._project, run_id)
