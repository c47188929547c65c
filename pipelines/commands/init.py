import shutil
from importlib.resources import as_file, files
from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder

PANEL = Panel.START
EXAMPLE = "south-dakota"


def init(
    folder: ProjectFolder,
    example: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"Copy an example instead: {EXAMPLE}, four real filings."),
    ] = None,
) -> None:
    """Create a starter project for your own records."""
    if example not in (None, EXAMPLE):
        raise InputError(f"--example {example}: there is no such example. There is {EXAMPLE}.")
    if folder.exists() and (
        folder.is_file() or any(not path.name.startswith(".") for path in folder.iterdir())
    ):
        raise InputError(f"{folder} is not empty. Name a new folder, so that nothing is overwritten.")
    with as_file(files("losscost.examples") / (example or "starter")) as source:
        skip = shutil.ignore_patterns("results", "store", "__pycache__")
        shutil.copytree(source, folder, ignore=skip, copy_function=shutil.copyfile, dirs_exist_ok=True)
    if example:
        print(f"Created {folder}. Next: losscost run {folder}")
    else:
        for kind in ("premium", "losses"):
            (folder / "inbox" / kind).mkdir(parents=True)
        print(f"Created {folder}. Its README.md says what to fill in.")
