"""What a worker loads for an accident year: the records' definitions, without the reviews'."""

import os
from pathlib import Path

import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.assets.records import BUILD_HISTORY, records_definitions
from losscost.project import Project


def history_job() -> dg.JobDefinition:
    project = Project(Path(os.environ["LOSSCOST_PROJECT"]))
    shared = dg.Definitions(
        resources={"project": ProjectResource(root=str(project.root))}, executor=dg.in_process_executor
    )
    return dg.Definitions.merge(shared, records_definitions(project)).resolve_job_def(BUILD_HISTORY)
