"""A package review's inputs, built from a project's records in process."""

from dataclasses import replace

from losscost.experience.package import build
from losscost.project import Project
from losscost.records import History
from losscost.reviews.inputs import read_review


def with_records(root, *overrides, **tables):
    """The review's inputs, with `tables` in place of its own (None removes one) and those that SQL builds."""
    inputs = read_review(root / "reviews" / "package", overrides)
    own = {name: frame for name, frame in (inputs.tables | tables).items() if frame is not None}
    inputs = replace(inputs, tables=own)
    wanted = [table for table in inputs.kind.inputs if table.folder == "experience" and table.name not in own]
    with History(Project(root), inputs.settings.evaluation_date, lines=["property"]) as history:
        built = build(history, inputs, wanted)
    return replace(inputs, tables=own | built.tables, notes=tuple(built.notes))
