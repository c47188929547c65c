from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RECORDS


def verify(
    folder: ProjectFolder,
    replace: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE", help="Take this inbox file even if it drops quarters, or was withdrawn."
        ),
    ] = None,
) -> None:
    """Land and verify the inbox, check the store for damage, and stop there."""
    from losscost.pipelines.records import refresh_records, show_verification
    from losscost.pipelines.terminal import console
    from losscost.records.stages import force_replacement, mend_damage
    from losscost.records.status import read_status
    from losscost.records.store import Store

    project = Project.open(folder)
    store = Store(project)
    if (status := read_status(store)).is_empty:
        strays = f" Move {', '.join(status.inbox.strays[:3])} there." if status.inbox.strays else ""
        raise InputError(
            f"{project.inbox} has no submissions. They go in its folders premium/ and losses/.{strays}"
        )
    with store.lock():
        for note in mend_damage(store):
            console().print(f"Note: {note}", style="yellow")
        if replace:
            force_replacement(store, replace)
        if not refresh_records(project, history=False):
            console().print("Nothing is new.")
            show_verification(project, store.read())
