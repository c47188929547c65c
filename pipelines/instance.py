"""The project's Dagster instance, which the command line and the UI share."""

import os
from pathlib import Path

import dagster as dg

from losscost.project import Project

# The log's folder comes from the environment, so that a project can be moved or copied.
_SETTINGS = """\
telemetry: {enabled: false}
nux: {enabled: false}
event_log_storage:
  module: losscost.pipelines.event_log
  class: EventLog
  config: {base_dir: {env: DAGSTER_HOME}}
"""


def dagster_home(project: Project) -> Path:
    """Make the instance's folder if need be, and point this process and its children at it."""
    home = project.store / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    if not (home / "dagster.yaml").exists():
        (home / "dagster.yaml").write_text(_SETTINGS, encoding="utf-8")
    os.environ["DAGSTER_HOME"] = str(home)
    return home


def open_instance(project: Project) -> dg.DagsterInstance:
    return dg.DagsterInstance.from_config(str(dagster_home(project)))
