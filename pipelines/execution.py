"""Running a job in this process, and closing the runs whose process has died."""

import time
import uuid
from typing import Any

import dagster as dg

from losscost.assets.liveness import forget, has_died, holding, marker
from losscost.project import Project

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
DIED = "losscost/died"
SECONDS_TO_START = 600
_Status = dg.DagsterRunStatus
UNFINISHED = [_Status.NOT_STARTED, _Status.STARTING, _Status.STARTED, _Status.CANCELING]


def execute(job: dg.JobDefinition, project: Project, instance: dg.DagsterInstance, **options: Any) -> None:
    """Bad input comes back as the error that the step raised."""
    with holding(project, run_id := str(uuid.uuid4())):
        job.execute_in_process(QUIET, instance, run_id=run_id, **options)


def close_dead_runs(project: Project, instance: dg.DagsterInstance) -> None:
    """Left open, they would look busy for ever, and count against Dagster's limit on runs at once."""
    for record in instance.get_run_records(dg.RunsFilter(statuses=UNFINISHED)):
        run = record.dagster_run
        is_accounted_for = any(marker(project, run.run_id, suffix).exists() for suffix in ("held", "sent"))
        is_old = time.time() - record.update_timestamp.timestamp() > SECONDS_TO_START
        if has_died(project, run.run_id) or (is_old and not is_accounted_for):
            close_dead_run(project, instance, run.run_id)


def close_dead_run(project: Project, instance: dg.DagsterInstance, run_id: str) -> None:
    if (run := instance.get_run_by_id(run_id)) and not run.is_finished:
        instance.add_run_tags(run_id, {DIED: "true"})
        instance.report_run_failed(run, "Its process died. Nothing is lost: the next run does its work.")
    forget(project, run_id)
