"""A general liability review computed from a project's records, in process."""

from dataclasses import replace

from losscost.experience.gl import build
from losscost.project import Project
from losscost.records import History
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_review


def built(root, *overrides):
    inputs = read_review(root / "reviews" / "gl", overrides)
    wanted = [table for table in inputs.kind.inputs if table.folder == "experience"]
    with History(Project(root), inputs.settings.evaluation_date, ["gl"]) as history:
        return inputs, build(history, inputs, wanted)


def from_records(root, *overrides):
    inputs, experience = built(root, *overrides)
    return Calculation(replace(inputs, tables=inputs.tables | experience.tables))
