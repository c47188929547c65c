"""The partitions of a kind of review, and the resource that holds each review's calculation during a run."""

from collections.abc import Iterable
from functools import cache

import dagster as dg

from losscost.project import Project
from losscost.publishing.review_run import ReviewRun


@cache
def review_partitions(kind: str) -> dg.DynamicPartitionsDefinition:
    return dg.DynamicPartitionsDefinition(name=f"{kind}_reviews")


class ReviewRuns:
    """Tables pass from step to step in memory. A step that is started alone computes what it needs."""

    def __init__(self, project: Project, prepared: Iterable[ReviewRun] = ()) -> None:
        self._project = project
        self._runs = {run.review: run for run in prepared}

    def __getitem__(self, review: str) -> ReviewRun:
        return self._runs.setdefault(review, ReviewRun(self._project, review))


@dg.resource(required_resource_keys={"project"}, description="The calculation of each review in this run.")
def review_runs(context: dg.InitResourceContext) -> ReviewRuns:
    return ReviewRuns(context.resources.project.open())


def run_of(context: dg.AssetExecutionContext) -> ReviewRun:
    run: ReviewRun = context.resources.reviews[context.partition_key]
    return run
