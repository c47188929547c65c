from typing import Annotated

import typer

from losscost.errors import CheckFailed, InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RESULTS
MISSES_SHOWN = 25


def reconcile(
    folder: ProjectFolder,
    review: Annotated[str | None, typer.Option(metavar="NAME", help="Only this review.")] = None,
) -> None:
    """Compare the results with a filing's printed figures, in the review's published/ folder."""
    from losscost.pipelines.terminal import console, plain_table
    from losscost.publishing.review_run import ReviewRun
    from losscost.results.reconciliation import VERDICTS
    from losscost.results.run_record import RunRecord

    project, out, failed = Project.open(folder), console(), []
    names = [review] if review else project.review_names()
    names = [name for name in names if (project.review(name) / "published").is_dir()]
    if not names:
        raise InputError(f"{project.reviews / (review or '')} has no published/ folder to compare with.")
    for name in names:
        run = ReviewRun(project, name)
        RunRecord.read(run.folder)
        if not (outcome := run.reconciliation):
            continue
        table = plain_table("table", figures=VERDICTS)
        for exhibit, count in outcome.counts.items():
            table.add_row(exhibit, *(f"{count[verdict]:,}" for verdict in VERDICTS))
        out.print(f"\n{name}: {outcome}", style="bold")
        out.print(table)
        for miss in outcome.misses[:MISSES_SHOWN]:
            out.print(miss, style="red")
        if len(outcome.misses) > MISSES_SHOWN:
            out.print(f"... and {len(outcome.misses) - MISSES_SHOWN:,} more")
        if not outcome.passed:
            failed.append(name)
    if failed:
        raise CheckFailed(f"the results of {', '.join(failed)} do not match the printed figures.")
