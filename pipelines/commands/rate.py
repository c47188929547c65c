from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from losscost.errors import CheckFailed, InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

if TYPE_CHECKING:
    import pandas as pd

    from losscost.rating.effect import Effect
    from losscost.rating.stored import StoredReview

PANEL = Panel.RESULTS
MOVERS_SHOWN = 5
REASONS_SHOWN = 12


def rate(
    folder: ProjectFolder,
    policies: Annotated[Path, typer.Argument(metavar="POLICIES", help="A file of GL and auto policies.")],
    multiplier: Annotated[
        float | None, typer.Option(metavar="X", help="The loss cost multiplier, such as 1.45.")
    ] = None,
    expenses: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Or derive it: expenses over premium, such as 0.27.")
    ] = None,
    profit: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="With --expenses: the profit provision, such as 0.05."),
    ] = None,
    reviews: Annotated[
        list[str] | None,
        typer.Option("--review", metavar="NAME", help="Use this review or what-if over others of its kind."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write here, and not to results/rating/.")
    ] = None,
) -> None:
    """Price your policies under the current and the revised manual."""
    from losscost.pipelines.figures import refuse_overwriting, show_notes
    from losscost.pipelines.terminal import console, progress, shown_path
    from losscost.rating.book import loss_cost_multiplier, rate_book
    from losscost.rating.effect import effect_of
    from losscost.rating.output import FILES, write_rating
    from losscost.rating.policies import read_policies
    from losscost.rating.stored import reviews_in_force
    from losscost.results.replacing import replacing

    project, factor = Project.open(folder), loss_cost_multiplier(multiplier, expenses, profit)
    target = out or project.results / "rating"
    refuse_overwriting(policies, *(target / f"{name}.csv" for name in FILES))
    if not out and policies.resolve().is_relative_to(target):
        raise InputError(f"{policies} is in {target}, which is about to be replaced. Move it elsewhere.")
    file = read_policies(policies)
    problems = _run_what_has_no_results(project)

    with progress(f"Rating {len(file.policies):,} rows"):
        book = rate_book(file, reviews_in_force(project, reviews or ()), factor)
        book.notes.extend(problems)
        book.notes.extend(filter(None, (_doubt(project, review) for review in book.reviews)))
        effect = effect_of(book.rows)
        if out:
            write_rating(out, book, effect)
        else:
            with replacing(target) as fresh:
                write_rating(fresh, book, effect)

    if len(effect.overall):
        used = ", ".join(review.folder.name for review in book.reviews)
        _heading(f"Premium effect of {used}" + (f", at a multiplier of {factor:.4g}" if factor else ""))
        _show_effect(effect)
    _show_not_rated(book.rows)
    show_notes(book.notes)
    console().print(f"Each policy's build-up, and these tables, are in {shown_path(target)}")


def _run_what_has_no_results(project: Project) -> list[str]:
    """A review that cannot be run stops only the policies that need it, unless no review can."""
    from losscost.pipelines.running import Runner
    from losscost.publishing.review_run import ReviewRun
    from losscost.rating.stored import has_results

    names = project.review_names()
    if not names:
        raise InputError(
            f"{project.reviews} has no review, and so no manual. Add a folder with a review.toml."
        )
    try:
        if unrun := [ReviewRun(project, name) for name in names if not has_results(project, name)]:
            with Runner(project) as runner:
                runner.run_all(unrun)
    except (InputError, CheckFailed) as error:
        if not any(has_results(project, name) for name in names):
            raise
        return str(error).splitlines()
    return []


def _doubt(project: Project, review: "StoredReview") -> str | None:
    """Why these stored results may not be the ones that the user has in mind."""
    from losscost.publishing.review_run import ReviewRun

    name, record = review.folder.name, review.record
    if record.failed_checks:
        return f"{name} failed the check {next(iter(record.failed_checks))}."
    try:
        current = ReviewRun(project, record.review, record.overrides).fingerprint == record.fingerprint
    except InputError:
        current = False
    return None if current else f"The results of {name} are out of date. `losscost run` makes them again."


def _heading(text: str) -> None:
    from losscost.pipelines.terminal import console

    console().print(f"\n{text}", style="bold")


def _change(change: float) -> str:
    from losscost.pipelines.terminal import percent

    return percent(change) if change == change else ""


def _show_effect(effect: "Effect") -> None:
    from losscost.pipelines.figures import figure, show_table
    from losscost.pipelines.terminal import console

    def show(frame: "pd.DataFrame", labels: dict[str, str], counts: tuple[str, ...] = ()) -> None:
        rows = [
            [row[label] for label in labels]
            + [figure(row[name]) for name in (*counts, "current_premium", "revised_premium")]
            + [_change(row["change"])]
            for row in frame.to_dict("records")
        ]
        show_table(list(labels.values()), [*counts, "current", "revised", "change"], rows)

    show(effect.overall, {"line": "line", "coverage": "coverage"}, ("rows",))
    costs, limits, packages = map(_change, effect.overall.iloc[-1, -3:])
    if costs:
        console().print(f"Loss costs give {costs}, limit factors {limits} and package factors {packages}.")
    _heading("Spread of changes")
    show(effect.spread, {"band": "change"}, ("policies",))
    movers = (
        effect.movers[effect.movers["ranking"].str.endswith("percent")].groupby("ranking").head(MOVERS_SHOWN)
    )
    if len(movers):
        _heading("Largest movers")
        names = (movers["company"] + " " + movers["policy_id"]).str.strip()
        show(
            movers.assign(name=names.mask(movers["rows_not_rated"] > 0, names + " (in part)")),
            {"name": "policy"},
        )


def _show_not_rated(rows: "pd.DataFrame") -> None:
    from losscost.pipelines.terminal import console

    left = rows[rows["reason"] != ""]
    if not len(left):
        return
    _heading(f"Not rated: {len(left):,} of {len(rows):,} rows, all listed in not_rated.csv")
    causes = [group for _, group in left.groupby(left["reason"].str.partition(":")[0])]
    for group in sorted(causes, key=len, reverse=True)[:REASONS_SHOWN]:
        first, more = group.iloc[0], f", and {len(group) - 1:,} more like it" if len(group) > 1 else ""
        console().print(f"  {first['policy_id'] or 'row'} (line {first['row']}{more}): {first['reason']}")
