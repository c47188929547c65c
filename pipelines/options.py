"""Arguments and help panels that several commands share."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer


class Panel(Enum):
    START = "Start a project"
    RECORDS = "Records"
    REVIEWS = "Run reviews"
    RESULTS = "Question the results"
    TRIANGLES = "Any triangle"


def _recovered(folder: Path) -> Path:
    """No command should see results that a killed run left out of place."""
    from losscost.results.replacing import recover

    recover(folder / "results")
    return folder


ProjectFolder = Annotated[
    Path, typer.Argument(metavar="DIR", help="The project folder.", callback=_recovered)
]
