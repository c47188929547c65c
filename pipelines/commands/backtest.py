from pathlib import Path
from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel
from losscost.project import Project

PANEL = Panel.TRIANGLES


def backtest(
    source: Annotated[Path, typer.Argument(metavar="DIR|FILE", help="A project, or a file of triangles.")],
    diagonals: Annotated[int, typer.Option(metavar="N", min=1, help="How many diagonals to hide.")] = 3,
    review: Annotated[
        str | None, typer.Option(metavar="NAME", help="In a project: only this review.")
    ] = None,
    across: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="In a file: also try credibility toward the sum over this column."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every prediction, as CSV.")] = None,
) -> None:
    """Hide the latest diagonals, and score development choices on what emerged."""
    from losscost.pipelines.figures import figure, refuse_overwriting, show_notes, show_table
    from losscost.pipelines.terminal import console, percent
    from losscost.triangles.backtesting import backtest_file
    from losscost.triangles.output import write_predictions
    from losscost.triangles.scoring import scores

    refuse_overwriting(source, out)
    if across if source.is_dir() else review:
        raise InputError("--review is for a project, and --across for a file. Leave out the other.")
    if source.is_dir():
        from losscost.triangles.review_triangles import backtest_project

        backtests = backtest_project(Project.open(source), diagonals, review)
    else:
        backtests = [backtest_file(source, diagonals, across)]
    if not any(one.panels for one in backtests):
        raise InputError(
            f"{source}: with --diagonals {diagonals}, nothing is left to predict from. "
            "Hide fewer, or add accident years."
        )
    if out:
        write_predictions(out, backtests)

    for one in backtests:
        for title, trials in one.panels.items():
            years = sum(len(trial.rows) for trial in trials)
            heading = ": ".join(filter(None, (one.source, title)))
            console().print(f"\n{heading} (triangles: {len(trials):,}, years: {years:,})", style="bold")
            ranked = sorted(scores(trials), key=lambda score: score.error)
            if ranked[0].error != ranked[0].error:
                console().print("Nothing emerged, so there is no score.")
                continue
            rows = [[s.choice, figure(s.error, 3), percent(s.bias), f"{s.closest:,}"] for s in ranked]
            show_table(["choice"], ["error", "bias", "closest on"], rows)
        show_notes(one.notes)
    console().print(
        f"\nDiagonals hidden: {diagonals}. Error is the sum of the misses over the sum of what emerged:\n"
        "0 is perfect, and 1 is no better than predicting no development.\n"
        "A bias above 0 predicted too much. The last column counts triangles."
    )
    if out:
        console().print(f"Predictions are in {out}")
