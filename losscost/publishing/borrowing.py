"""Reviews that take tables from other reviews."""

from pathlib import Path

from losscost.errors import InputError
from losscost.project import Project
from losscost.reviews.inputs import Inputs, read_kind


def lenders(project: Project, inputs: Inputs) -> dict[str, str]:
    """The review that each of the settings such as `gl_review` names."""
    found: dict[str, str] = {}
    for link in (table.link for table in inputs.kind.inputs if table.link):
        name = inputs.settings.by_key.get(link.setting)
        if name and link.setting not in found:
            if name not in project.review_names() or read_kind(project.review(name)).name != link.kind:
                raise InputError(
                    f"{inputs.file(None)}: {link.setting} = {name!r} is not one of "
                    f"this project's {link.kind} reviews."
                )
            found[link.setting] = name
    return found


def borrowed_files(project: Project, inputs: Inputs) -> dict[str, Path]:
    """The lenders' result files, by the path under which the borrower knows each."""
    names, files = lenders(project, inputs), {}
    for table in inputs.kind.inputs:
        if table.link and (name := names.get(table.link.setting)):
            if not (project.results / name / "run.json").is_file():
                raise InputError(f"{inputs.file(None)}: the review {name} has no results yet. Run it first.")
            if (path := project.results / name / table.link.table.path).is_file():
                files[table.path] = path
    return files
