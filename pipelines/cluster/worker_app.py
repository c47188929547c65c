"""The Celery app of a worker. `losscost cluster` sets the environment that it reads."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any

import dagster as dg
from celery import Task
from dagster._grpc.types import ExecuteRunArgs
from dagster._serdes import unpack_value
from dagster_celery.make_app import make_app
from dagster_celery.tasks import create_execute_job_task

from losscost.assets.liveness import holding, marker
from losscost.pipelines.cluster.launcher import WORKER
from losscost.project import Project

# Each run has a new process, whose partitions are therefore today's. These load once, before the fork.
for _module in ("losscost.assets.records", "losscost.records.accident_years"):
    import_module(_module)


class HeldRun(Task):  # type: ignore[misc]
    """Holds the run's lock from the moment that the task is taken, so that any death is noticed."""

    def __call__(self, execute_job_args_packed: Any) -> Any:
        run_id = unpack_value(execute_job_args_packed, ExecuteRunArgs).run_id
        project = Project(Path(os.environ["LOSSCOST_PROJECT"]))
        is_shared = marker(project, run_id, "sent").exists()
        with holding(project, run_id):
            with dg.DagsterInstance.get() as instance:
                if not (run := instance.get_run_by_id(run_id)) or run.is_finished:
                    return 0
                instance.add_run_tags(run_id, {WORKER: self.request.hostname})
                if not is_shared:  # the store's lock would not keep this worker and the others apart
                    message = (
                        f"{self.request.hostname} works in {project.root}, which is not the folder that "
                        "sent this run. Mount the one project folder on every machine."
                    )
                    instance.report_run_failed(run, message)
                    return 1
            return self.run(execute_job_args_packed)


_addresses = {"broker": os.environ["CELERY_BROKER_URL"], "backend": os.environ["CELERY_RESULT_BACKEND"]}
app = make_app(_addresses)  # type: ignore[no-untyped-call]
app.conf.update(
    worker_concurrency=1,  # DuckDB uses the cores itself
    worker_max_tasks_per_child=1,
    worker_prefetch_multiplier=1,
    worker_disable_prefetch=True,  # a run that waits stays in the queue, for whichever worker is free first
    worker_proc_alive_timeout=60,
)
create_execute_job_task(app, base=HeldRun)  # type: ignore[arg-type]
