"""The project's Dagster instance, which the command line and the UI share."""

import os
import shutil
from pathlib import Path

import dagster as dg
from filelock import FileLock

from losscost.pipelines.cluster.servers import connect, servers_of
from losscost.pipelines.execution import close_dead_runs
from losscost.project import Project

# Folders and addresses come from the environment, so that a project can be moved and holds no password.
_COMMON = """\
telemetry: {enabled: false}
nux: {enabled: false}
compute_logs: {module: dagster._core.storage.noop_compute_log_manager, class: NoOpComputeLogManager}
"""
_ONE_MACHINE = """\
event_log_storage:
  module: losscost.pipelines.event_log
  class: EventLog
  config: {base_dir: {env: DAGSTER_HOME}}
"""
_CLUSTER = """\
storage:
  postgres: {postgres_url: {env: LOSSCOST_DATABASE}}
run_launcher:
  module: losscost.pipelines.cluster.launcher
  class: ClusterLauncher
  config: {broker: {env: CELERY_BROKER_URL}, backend: {env: CELERY_RESULT_BACKEND}}
"""


def open_instance(project: Project) -> dg.DagsterInstance:
    """Create the instance if need be, and point this process and its children at it."""
    servers = servers_of(project)
    home = project.store / ("dagster-cluster" if servers else "dagster")
    home.mkdir(parents=True, exist_ok=True)
    os.environ.update(DAGSTER_HOME=str(home), LOSSCOST_PROJECT=str(project.root))
    if servers:
        connect(servers)
    with FileLock(home / "opening.lock"):
        settings, unfinished = home / "dagster.yaml", home / "unfinished"
        if unfinished.exists():  # Dagster would take half-made databases for whole ones
            _clear(home, keep=("opening.lock", unfinished.name))
        if not settings.exists():
            unfinished.touch()
            settings.write_text(_COMMON + (_CLUSTER if servers else _ONE_MACHINE), encoding="utf-8")
        instance = dg.DagsterInstance.from_config(str(home))
        unfinished.unlink(missing_ok=True)
        close_dead_runs(project, instance)
    return instance


def _clear(home: Path, keep: tuple[str, ...]) -> None:
    for path in home.iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name not in keep:
            path.unlink()
