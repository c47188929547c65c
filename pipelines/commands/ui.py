from typing import Annotated

import typer

from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.REVIEWS


def ui(
    folder: ProjectFolder,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help="By default 3000, or any free port if that is taken."
        ),
    ] = None,
) -> None:
    """Open the lineage, runs and checks in Dagster's UI, and run the schedule and the inbox sensor."""
    from losscost.pipelines.processes import until_interrupted

    project = Project.open(folder)
    with until_interrupted():
        print("Starting Dagster ...", flush=True)
        from losscost.pipelines.webserver import serving

        with serving(project, port) as webserver:
            print(f"The UI is at {webserver.address}", flush=True)
            print(
                "While it runs, new submissions land and the quarterly refresh is on. Ctrl-C stops it.",
                flush=True,
            )
            webserver.keep_current()
    print("Stopped.")
