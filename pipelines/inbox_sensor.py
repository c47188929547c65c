"""Takes in submissions once they have finished arriving."""

import json
import time

import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.pipelines.arrivals import inbox_listing
from losscost.pipelines.execution import DIED, close_dead_runs
from losscost.pipelines.refresh_jobs import take_in_submissions
from losscost.records.config import load_config

LISTING = "losscost/inbox"
MOST_TRIES = 3


@dg.sensor(
    job=take_in_submissions,
    minimum_interval_seconds=15,
    default_status=dg.DefaultSensorStatus.RUNNING,
    description="Takes in the inbox once no file in it has changed for schedule.settle_seconds.",
)
def new_submissions(
    context: dg.SensorEvaluationContext, project: ProjectResource
) -> dg.RunRequest | dg.SkipReason:
    opened = project.open()
    close_dead_runs(opened, context.instance)
    if (listing := inbox_listing(opened)) is None:
        return dg.SkipReason("The inbox is empty.")

    # Timed on our own clock, since a copy may keep its source's dates and a file server has its own.
    seen, since = json.loads(context.cursor or "[null, 0]")
    if listing != seen:
        context.update_cursor(json.dumps([listing, since := time.time()]))
    if time.time() - since < load_config(opened).schedule.settle_seconds:
        return dg.SkipReason("The inbox has just changed, and a file may still be arriving.")

    key = f"{listing[:12]}-{since:.0f}"
    tries = context.instance.get_runs(dg.RunsFilter(tags={LISTING: key}))
    if len(tries) >= MOST_TRIES or any(DIED not in run.tags for run in tries):
        return dg.SkipReason("Nothing is new.")
    return dg.RunRequest(run_key=f"{key}-{len(tries)}", tags={LISTING: key})
