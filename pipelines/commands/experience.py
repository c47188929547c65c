from typing import Annotated

import typer

from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RECORDS


def experience(
    folder: ProjectFolder,
    review: Annotated[str | None, typer.Option(metavar="NAME", help="Only this review.")] = None,
) -> None:
    """Build a review's triangles and other experience tables, and stop there."""
    from losscost.pipelines.running import Runner
    from losscost.pipelines.terminal import console, progress, shown_path
    from losscost.publishing.review_run import ReviewRun

    project = Project.open(folder)
    if review:
        project.review(review)
    with Runner(project) as runner:
        runner.refresh_records()
    for name in [review] if review else project.review_names():
        with progress(f"Building the experience of {name}"):
            written = ReviewRun(project, name).publish_experience()
        tables = ", ".join(sorted(path.stem for path in written.iterdir()))
        console().print(f"{name}: {tables}\nThe tables are in {shown_path(written)}")
