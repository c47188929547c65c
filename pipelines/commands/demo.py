from pathlib import Path
from typing import Annotated

import typer

from losscost.pipelines.commands.init import EXAMPLE, init
from losscost.pipelines.commands.run import run
from losscost.pipelines.options import Panel

PANEL = Panel.START


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to create the projects.")] = Path(
        "demo"
    ),
) -> None:
    """Create the example projects and run them."""
    filings = folder / EXAMPLE
    if not filings.exists():
        init(filings, EXAMPLE)
    run(filings)
