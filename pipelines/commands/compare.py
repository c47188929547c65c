from importlib import import_module
from typing import TYPE_CHECKING, Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project, checked_name

if TYPE_CHECKING:
    from losscost.exhibits.compare.differences import Records
    from losscost.results.run_record import RunRecord

PANEL = Panel.RESULTS


def compare(
    folder: ProjectFolder,
    first: Annotated[
        str, typer.Argument(metavar="A", help="A review, what-if or kept quarter under results/.")
    ],
    second: Annotated[str, typer.Argument(metavar="B", help="Another, of the same kind.")],
) -> None:
    """Show what differs between two results, and split the change in the headline into its drivers."""
    from losscost.exhibits import compare as comparing
    from losscost.exhibits.compare.printing import print_comparison
    from losscost.pipelines.terminal import console, progress
    from losscost.results.folder import changes_of, read_results
    from losscost.results.run_record import RunRecord

    results, names, out = Project.open(folder).results, (first, second), console()
    for name in names:
        if not (results / checked_name(name) / "run.json").is_file():
            known = ", ".join(sorted(path.parent.name for path in results.glob("*/run.json"))) or "none"
            raise InputError(f"{results} has no results named {name!r}. `losscost run` has made: {known}.")
    records = [RunRecord.read(results / name) for name in names]
    if records[0].kind != records[1].kind:
        raise InputError(
            f"{first} is a review of kind {records[0].kind}, and {second} of kind {records[1].kind}. "
            "Compare two of the same kind."
        )
    with progress(f"Walking from {first} to {second}"):
        calculations = [read_results(results / name) for name in names]
        comparison = comparing.compare(calculations[0], calculations[1], _records_of(*records))
    for letter, name, record in zip("AB", names, records, strict=True):
        states, day = ", ".join(record.settings["states"][:6]), record.settings["evaluation_date"]
        more = ", ..." if len(record.settings["states"]) > 6 else ""
        out.print(f"{letter}  {name}: {states}{more}, evaluated {day}", style="bold")
    print_comparison(comparison, out)
    for name, record, calculation in zip(names, records, calculations, strict=True):
        if changes_of(calculation) != record.changes:
            out.print(
                f"\nNote: {name} was written by losscost {record.version}, and its inputs give other "
                "changes today. The comparison is of today's.",
                style="yellow",
            )


def _records_of(*runs: "RunRecord") -> "Records | None":
    from losscost.exhibits.compare.differences import Records

    if not all("history" in run.inputs for run in runs):
        return None
    first, second = (
        {name: digest for name, digest in run.inputs.items() if name.startswith(("history", "experience/"))}
        for run in runs
    )
    return Records(import_module(f"losscost.experience.{runs[0].kind}").BINDS, same=first == second)
