"""What `workspace.yaml` loads: everything, for the project that LOSSCOST_PROJECT names."""

import os
from pathlib import Path

import dagster as dg

from losscost.assets.records import records_definitions
from losscost.pipelines.cluster.servers import servers_of
from losscost.pipelines.inbox_sensor import new_submissions
from losscost.pipelines.refresh_jobs import quarterly_refresh, take_in_submissions
from losscost.pipelines.review_jobs import review_definitions, shared_definitions
from losscost.pipelines.review_sensor import review_folders
from losscost.pipelines.schedule import quarterly_schedule
from losscost.project import Project
from losscost.records.config import load_config
from losscost.reviews.steps import kind_named, kind_names


def project_definitions(project: Project) -> dg.Definitions:
    return dg.Definitions.merge(
        shared_definitions(project),
        records_definitions(project, run_per_year=servers_of(project) is not None),
        *(review_definitions(kind_named(name)) for name in kind_names()),
        dg.Definitions(
            jobs=[quarterly_refresh, take_in_submissions],
            schedules=[quarterly_schedule(load_config(project).schedule.days_after_quarter)],
            sensors=[new_submissions, review_folders],
        ),
    )


defs = project_definitions(Project(Path(os.environ.get("LOSSCOST_PROJECT", ".")).resolve()))
