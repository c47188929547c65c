from typing import Annotated

import typer

from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RECORDS


def cluster(
    folder: ProjectFolder,
    workers: Annotated[int, typer.Option(min=1, max=64, metavar="N", help="Workers on this machine.")] = 2,
) -> None:
    """Start workers that build accident years, with a local Redis and PostgreSQL unless you name your own."""
    from contextlib import ExitStack

    from losscost.pipelines.cluster.local import local_servers
    from losscost.pipelines.cluster.workers import Workers
    from losscost.pipelines.processes import until_interrupted
    from losscost.records.config import load_config

    project = Project.open(folder)
    with until_interrupted(), ExitStack() as running:
        own = [] if load_config(project).cluster else running.enter_context(local_servers(project))
        started = running.enter_context(Workers(project))
        started.start(workers)
        print(f"The cluster is ready, with {workers} worker{'s' * (workers > 1)} here. Ctrl-C stops it.")
        print("`run`, `backfill` and `ui` on this project now send accident years to it.", flush=True)
        started.keep_alive(own)
    print("Stopped.")
