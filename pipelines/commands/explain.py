from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project, checked_name

PANEL = Panel.RESULTS
_IN_ASCII = str.maketrans("├└─│×", "+`-|*")


def explain(
    folder: ProjectFolder,
    review: Annotated[str, typer.Argument(metavar="REVIEW", help="A review or a what-if that has been run.")],
    table: Annotated[str, typer.Argument(metavar="TABLE", help="A table's name, or its exhibit number.")],
    keys: Annotated[
        list[str] | None, typer.Argument(metavar="KEY... [COLUMN]", help="The row's keys, then a column.")
    ] = None,
    depth: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=200,
            metavar="N",
            help="Levels of inputs to show. By default, as many as fit in 80 lines.",
        ),
    ] = None,
) -> None:
    """Show a figure's formula with its numbers, and its inputs down to experience rows and settings."""
    from losscost import __version__
    from losscost.exhibits.explain import explanation
    from losscost.pipelines.terminal import console, shown_path
    from losscost.results.folder import read_results
    from losscost.results.run_record import RunRecord

    results = Project.open(folder).results / checked_name(review)
    if not results.is_dir() and (
        run := sorted(path.parent.name for path in results.parent.glob("*/run.json"))
    ):
        raise InputError(
            f"{review!r} has no results. These have: {', '.join(run)}. `losscost run` makes more."
        )
    record, out = RunRecord.read(results), console()
    lines = explanation(read_results(results), table, keys or [], depth, record.overrides)
    lines += ["", f"Files are as the run read them, and are kept in {shown_path(results / 'inputs')}."]
    if record.version != __version__:
        lines.append(
            f"Note: losscost {record.version} made these results, and {__version__} redid the working."
        )
    text = "\n".join(lines)
    out.out(text.translate(_IN_ASCII) if out.options.ascii_only else text)
