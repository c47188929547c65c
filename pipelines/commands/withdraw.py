from typing import Annotated

import typer

from losscost.errors import CheckFailed, InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RECORDS


def withdraw(
    folder: ProjectFolder,
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="A submission, such as losses/2020q1.csv.")
    ],
) -> None:
    """Take submissions out of the store. Files in the inbox are left, and not landed again."""
    from losscost.pipelines.records import refresh_records
    from losscost.pipelines.terminal import console
    from losscost.records import stages
    from losscost.records.store import Store

    project = Project.open(folder)
    console().print("\n".join(stages.withdraw(Store(project), files)))
    try:
        refresh_records(project, history=False)
    except (CheckFailed, InputError) as error:  # about another file: the withdrawal itself is done
        console().print(f"Note: {error}", style="yellow")
    else:
        console().print("`losscost run` brings the results up to date.")
