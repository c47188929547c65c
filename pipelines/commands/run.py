from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project, checked_name

PANEL = Panel.REVIEWS


def run(
    folder: ProjectFolder,
    review: Annotated[str | None, typer.Option(metavar="NAME", help="Only this review.")] = None,
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A what-if: change a dotted key of review.toml."),
    ] = None,
    what_if: Annotated[
        str | None, typer.Option("--as", metavar="NEW", help="Write the what-if to results/NEW/.")
    ] = None,
    states: Annotated[
        list[str] | None,
        typer.Option(
            "--state",
            metavar="CODE",
            help="Write this state's exhibits, or all. The default is the first state.",
        ),
    ] = None,
    tables_only: Annotated[bool, typer.Option("--tables-only", help="Write no workbook or report.")] = False,
) -> None:
    """Bring the results up to date, and show the changes."""
    from losscost.pipelines.running import Runner
    from losscost.publishing.quarters import refuse_kept_name
    from losscost.publishing.review_run import ReviewRun

    project = Project.open(folder)
    names = [review] if review else project.review_names()
    if review:
        project.review(review)
    if overrides and not what_if:
        raise InputError("--set needs --as NEW, so that the what-if does not replace the review's results.")
    if what_if:
        if len(names) != 1:
            raise InputError(f"--as needs --review NAME. The reviews are: {', '.join(names) or 'none'}.")
        if checked_name(what_if).casefold() in map(str.casefold, project.review_names()):
            raise InputError(f"--as {what_if} would replace the results of that review. Choose another name.")
        refuse_kept_name(project, what_if)
    exhibits = [code.strip().upper() for state in states or () for code in state.split(",")]
    runs = [
        ReviewRun(project, name, overrides or (), what_if, None if tables_only else exhibits)
        for name in names
    ]
    with Runner(project) as runner:
        if exhibits:
            runner.refresh_records()  # settings that follow the latest quarter cannot be read before
        for code in exhibits:
            if code != "ALL" and not any(code in run.declared.settings.states for run in runs):
                raise InputError(f"--state {code}: no review that is being run lists it in `states`.")
        runner.run_all(runs)
    if not runs:
        lacking = f"{project.reviews} has no review to run. Add a folder with a review.toml."
        if not project.may_have_records:
            raise InputError(lacking)
        print(lacking)
