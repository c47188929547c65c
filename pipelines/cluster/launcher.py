"""Sends history to the workers, and runs all else where the UI is.

A refresh waits for the accident years that it sends, so on a worker it could wait for itself. Each project's
dagster.yaml names this class, so its name must not change.
"""

import os
from functools import cached_property
from pathlib import Path

import dagster as dg
from dagster._core.launcher import LaunchRunContext
from dagster_celery.launcher import CeleryRunLauncher
from kombu.exceptions import ChannelError

from losscost.assets.liveness import marker
from losscost.assets.records import BUILD_HISTORY
from losscost.assets.records.history import MOVEMENTS, OCCURRENCES
from losscost.project import Project

WORKER = "losscost/worker"


class ClusterLauncher(CeleryRunLauncher):
    has_workers = True

    @cached_property
    def _here(self) -> dg.DefaultRunLauncher:
        launcher = dg.DefaultRunLauncher()
        launcher.register_instance(self._instance)
        return launcher

    def launch_run(self, context: LaunchRunContext) -> None:
        if not _is_history(run := context.dagster_run):
            self._here.launch_run(context)
            return
        marker(Project(Path(os.environ["LOSSCOST_PROJECT"])), run.run_id, "sent").touch()
        super().launch_run(context)

    def terminate(self, run_id: str) -> bool:
        if (run := self._instance.get_run_by_id(run_id)) is None or not _is_history(run):
            return bool(self._here.terminate(run_id))  # type: ignore[no-untyped-call]
        self._instance.report_run_canceled(run)
        return super().terminate(run_id)

    @property
    def supports_check_run_worker_health(self) -> bool:
        return False  # Celery calls the task of a killed worker STARTED for ever

    @property
    def supports_resume_run(self) -> bool:
        return False

    def runs_waiting(self) -> int:
        with self.celery.connection_for_read() as link:
            try:
                return int(link.default_channel.queue_declare(self.default_queue, passive=True).message_count)
            except ChannelError:  # Redis has no empty lists
                return 0


def _is_history(run: dg.DagsterRun) -> bool:
    return run.job_name == BUILD_HISTORY or bool(
        run.asset_selection and run.asset_selection <= {OCCURRENCES, MOVEMENTS}
    )
