"""Keeps a partition for each folder under reviews/, so that a new review can be started from the UI."""

import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.assets.reviews.runs import review_partitions
from losscost.errors import InputError
from losscost.reviews.inputs import read_kind
from losscost.reviews.steps import kind_names


@dg.sensor(
    default_status=dg.DefaultSensorStatus.RUNNING,
    description="Gives each folder under reviews/ its partition.",
)
def review_folders(context: dg.SensorEvaluationContext, project: ProjectResource) -> dg.SensorResult:
    opened = project.open()
    reviews: dict[str, list[str]] = {kind: [] for kind in kind_names()}
    for name in opened.review_names():
        try:
            reviews[read_kind(opened.review(name)).name].append(name)
        except InputError as error:
            context.log.warning(str(error))
    return dg.SensorResult(
        dynamic_partitions_requests=[
            review_partitions(kind).build_add_request(names) for kind, names in reviews.items() if names
        ]
    )
