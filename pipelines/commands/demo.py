from pathlib import Path
from typing import Annotated

import typer

from losscost.pipelines.commands.init import EXAMPLE, init
from losscost.pipelines.commands.run import run
from losscost.pipelines.commands.simulate import simulate
from losscost.pipelines.options import Panel

PANEL = Panel.START


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to create the projects.")] = Path(
        "demo"
    ),
) -> None:
    """Create two example projects and run them: a synthetic book of records, and four real filings."""
    book, filings = folder / "synthetic", folder / EXAMPLE
    print("First, from raw records: a synthetic book of five states.")
    if not book.exists():
        simulate(book)
    run(book)
    print("\nThen, from printed tables: four real filings for South Dakota.")
    if not filings.exists():
        init(filings, EXAMPLE)
    run(filings)
