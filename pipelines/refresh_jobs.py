"""The jobs that the schedule and the sensor start.

Quarters, accident years and reviews are partitioned differently, and each stage decides which partitions of
the next are stale, so no one asset job can hold the chain. These ops start the asset jobs in turn.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from datetime import date

import dagster as dg
from pydantic import Field

from losscost.assets.project import ProjectResource
from losscost.errors import CheckFailed, InputError
from losscost.pipelines.arrivals import wait_until_settled
from losscost.pipelines.running import Runner
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records.config import load_config
from losscost.results.run_record import RunRecord
from losscost.reviews.inputs import is_latest_review


class Through(dg.Config):
    through: str | None = Field(None, description="Evaluate no later than this quarter end, as YYYY-MM-DD.")


@dg.op(description="Lands, verifies and builds history, as far as each is stale.")
def refresh_records(context: dg.OpExecutionContext, project: ProjectResource) -> None:
    with _reported(context), Runner(opened := project.open(), context.instance) as runner:
        wait_until_settled(opened, load_config(opened).schedule.settle_seconds)
        runner.refresh_records()


@dg.op(
    ins={"records": dg.In(dg.Nothing)},
    description='Runs each review whose evaluation_date is "latest", after any that it borrows from.',
)
def refresh_reviews(context: dg.OpExecutionContext, config: Through, project: ProjectResource) -> None:
    opened, through = project.open(), date.fromisoformat(config.through) if config.through else None
    with _reported(context), Runner(opened, context.instance) as runner:
        names = [name for name in opened.review_names() if _is_due(opened, name)]
        if not names:
            context.log.info('No review has evaluation_date = "latest".')
        wait_until_settled(opened, load_config(opened).schedule.settle_seconds)
        runner.run_all([ReviewRun(opened, n, exhibits=_exhibits(opened, n), through=through) for n in names])


@dg.job(description='Takes in new submissions, then runs the reviews whose evaluation_date is "latest".')
def quarterly_refresh() -> None:
    refresh_reviews(refresh_records())


@dg.job(description="Lands and verifies new submissions, and builds the history that they touch.")
def take_in_submissions() -> None:
    refresh_records()


def _is_due(project: Project, review: str) -> bool:
    try:
        return is_latest_review(project.review(review))
    except InputError:  # it may be, so running it reports the trouble without stopping the others
        return True


def _exhibits(project: Project, review: str) -> list[str]:
    """The states that had their own exhibits last time."""
    try:
        return RunRecord.read(project.results / review).exhibit_states or []
    except InputError:
        return []


@contextmanager
def _reported(context: dg.OpExecutionContext) -> Iterator[None]:
    """What the command line would print goes to the run's log, and what would stop it fails the run."""
    printed, stopped = io.StringIO(), None
    try:
        with redirect_stdout(printed):
            yield
    except (CheckFailed, InputError) as error:
        stopped = str(error)
    finally:
        if text := printed.getvalue().strip():
            context.log.info(text)
    if stopped:
        raise dg.Failure(stopped, allow_retries=False)
