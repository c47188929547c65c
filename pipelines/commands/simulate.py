"""`losscost simulate`."""

from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder

PANEL = Panel.START


def simulate(
    folder: ProjectFolder,
    more_states: Annotated[list[str] | None, typer.Argument(metavar="CODES", hidden=True)] = None,
    records: Annotated[
        int, typer.Option(metavar="N", help="Premium and loss records in all, from 1,000 to a billion.")
    ] = 200_000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same files.")] = 1,
    states: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODES", help="Postal codes, separated by commas or spaces, or all. Five by default."
        ),
    ] = None,
) -> None:
    """Write a synthetic project: records, four reviews with their manuals, and the true answers."""
    from rich.console import Console
    from rich.progress import Progress

    from losscost.simulate import simulate as write_project

    # An option takes one value, so the codes after the first in `--states A B` arrive as arguments.
    if more_states and not states:
        raise InputError(
            f"Unexpected argument {more_states[0]!r}. Name one folder, and put states after --states."
        )
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Writing records", total=records)
        named = [*states, *(more_states or [])] if states else None
        write_project(folder, records, seed, named, progress=lambda count: bar.advance(task, count))
    print(f"Wrote {records:,} synthetic records, four reviews and their true answers to {folder}.")
    print("Run the reviews with `losscost run` on that folder.")
