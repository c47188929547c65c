"""The project's Dagster instance, which the command line and the UI share."""

from pathlib import Path

import dagster as dg

from losscost.project import Project

_SETTINGS = """\
telemetry: {enabled: false}
nux: {enabled: false}
"""


def dagster_home(project: Project) -> Path:
    home = project.store / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    if not (home / "dagster.yaml").exists():
        (home / "dagster.yaml").write_text(_SETTINGS, encoding="utf-8")
    return home


def open_instance(project: Project) -> dg.DagsterInstance:
    return dg.DagsterInstance.from_config(str(dagster_home(project)))
