"""The experience tables that a review does not supply, built from the store and kept for the next run."""

from pathlib import Path

from losscost.project import Project
from losscost.reviews.inputs import Inputs


def records_fingerprint(project: Project, inputs: Inputs, files: dict[str, Path]) -> str | None:
    return None


def with_records(project: Project, inputs: Inputs) -> Inputs:
    return inputs
