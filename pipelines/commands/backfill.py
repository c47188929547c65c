import re
from typing import Annotated

import typer

from losscost.errors import InputError
from losscost.pipelines.options import Panel, ProjectFolder
from losscost.project import Project

PANEL = Panel.RECORDS


def backfill(
    folder: ProjectFolder,
    accident_years: Annotated[
        str | None,
        typer.Option(metavar="YEARS", help="Such as 2015-2019, or 2015,2018. By default, every year."),
    ] = None,
) -> None:
    """Build the loss history of some accident years again, whether or not it is stale."""
    from losscost.pipelines.records import rebuild_history, year_ranges

    project = Project.open(folder)
    years = rebuild_history(project, None if accident_years is None else _years(accident_years))
    print(f"Built the history of {year_ranges(years)}. `losscost run` brings the results up to date.")


def _years(text: str) -> set[int]:
    years: set[int] = set()
    for part in text.split(","):
        found = re.fullmatch(r"(\d{4})(?: ?(?:-|–|\.\.|to) ?(\d{4}))?", part.strip())
        if not found or int(found[1]) > (last := int(found[2] or found[1])):
            raise InputError(
                f"--accident-years {text[:80]}: write a year, a range from the earlier year such as "
                "2015-2019, or several of those with commas."
            )
        years.update(range(int(found[1]), last + 1))
    return years
