"""Each quarter's results of a review that follows the latest records, kept as `<review>-<quarter>`."""

import re
import shutil
from datetime import date
from pathlib import Path

from losscost.errors import InputError
from losscost.project import Project
from losscost.records.layout import quarter_of
from losscost.results.replacing import replacing


def kept_folder(project: Project, review: str, evaluation: date) -> Path:
    name = f"{review}-{quarter_of(evaluation)}"
    if name.casefold() in map(str.casefold, project.review_names()):
        raise InputError(
            f"{project.reviews / name} has the name under which this quarter of {review} is kept. Rename it."
        )
    return project.results / name


def refuse_kept_name(project: Project, what_if: str) -> None:
    found = re.fullmatch(r"(.+)-\d{4}q[1-4]", what_if.casefold())
    if found and found[1] in map(str.casefold, project.review_names()):
        raise InputError(f"--as {what_if} is the name of a quarter's kept results. Choose another name.")


def keep(results: Path, kept: Path) -> None:
    with replacing(kept) as folder:
        shutil.copytree(results, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
