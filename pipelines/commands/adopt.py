from typing import Annotated

import typer

from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.REVIEWS


def adopt(
    folder: ProjectFolder,
    review: Annotated[
        str, typer.Argument(metavar="REVIEW", help="The review, or the what-if, that was filed.")
    ],
    name: Annotated[str, typer.Option("--as", metavar="NEXT", help="The name of next year's review.")],
) -> None:
    """Start next year's review: the selected figures become its manual, and its dates roll."""
    from losscost import adoption
    from losscost.pipelines.running import Runner
    from losscost.pipelines.terminal import console, shown_path
    from losscost.publishing.review_run import ReviewRun

    project = Project.open(folder)
    target = adoption.new_review_folder(project, name)
    if review in project.review_names():  # never adopt stale results
        with Runner(project) as runner:
            runner.run_all([ReviewRun(project, review)])
    notes = adoption.adopt(project, review, name)
    console().print(f"\nCreated {shown_path(target)}, with the selected figures as its manual.")
    for note in (*notes, "Bring its title, its selections and external/ up to date before you run it."):
        console().print(note)
