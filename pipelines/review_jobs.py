"""The assets and the job of each kind of review."""

import warnings
from contextlib import suppress

import dagster as dg
from sqlalchemy.exc import IntegrityError

from losscost.assets.project import ProjectResource
from losscost.assets.reviews.results import results_asset
from losscost.assets.reviews.runs import ReviewRuns, review_partitions, review_runs
from losscost.assets.reviews.steps import input_assets, step_asset
from losscost.pipelines.execution import execute
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.reviews.steps import Kind

warnings.filterwarnings("ignore", category=dg.PreviewWarning)
warnings.filterwarnings("ignore", category=dg.BetaWarning)


def job_name(kind: str) -> str:
    return f"{kind}_review"


def review_definitions(kind: Kind) -> dg.Definitions:
    assets = [
        *input_assets(kind),
        *(step_asset(kind, step) for step in kind.steps),
        results_asset(kind),
    ]
    job = dg.define_asset_job(job_name(kind.name), dg.AssetSelection.assets(*assets), description=kind.title)
    return dg.Definitions(assets=assets, jobs=[job])


def shared_definitions(project: Project) -> dg.Definitions:
    # A process for each step would cost forty times the step; DuckDB uses the cores itself.
    resources = {"project": ProjectResource(root=str(project.root)), "reviews": review_runs}
    return dg.Definitions(resources=resources, executor=dg.in_process_executor)


def materialise(run: ReviewRun, instance: dg.DagsterInstance) -> None:
    """Run one review's job in this process. Bad input comes back as the error that the step raised."""
    kind = run.declared.kind
    definitions = dg.Definitions.merge(shared_definitions(run.project), review_definitions(kind))
    with suppress(IntegrityError):  # another run added it at the same moment
        instance.add_dynamic_partitions(str(review_partitions(kind.name).name), [run.review])
    job, prepared = definitions.resolve_job_def(job_name(kind.name)), ReviewRuns(run.project, [run])
    execute(job, run.project, instance, partition_key=run.review, resources={"reviews": prepared})
