"""What `workspace.yaml` loads: everything, for the project that LOSSCOST_PROJECT names."""

import os
from pathlib import Path

import dagster as dg

from losscost.assets.records import records_definitions
from losscost.pipelines.review_jobs import review_definitions, shared_definitions
from losscost.pipelines.review_sensor import review_folders
from losscost.project import Project
from losscost.reviews.steps import kind_named, kind_names


def project_definitions(project: Project) -> dg.Definitions:
    return dg.Definitions.merge(
        shared_definitions(project),
        records_definitions(project),
        *(review_definitions(kind_named(name)) for name in kind_names()),
        dg.Definitions(sensors=[review_folders]),
    )


defs = project_definitions(Project(Path(os.environ.get("LOSSCOST_PROJECT", ".")).resolve()))
