"""Starting next year's review from this year's results."""

import shutil
from pathlib import Path

from losscost.adoption.dates import next_settings
from losscost.adoption.manuals import adopted_manual, package_review_of
from losscost.errors import CheckFailed, InputError
from losscost.project import Project, checked_name
from losscost.results.folder import read_results
from losscost.results.replacing import replacing
from losscost.results.run_record import RunRecord
from losscost.results.tables import write_table


def new_review_folder(project: Project, name: str) -> Path:
    taken = [*project.review_names(), *(path.name for path in project.results.glob("*"))]
    if checked_name(name).casefold() in map(str.casefold, taken):
        raise InputError(f"--as {name}: a review or a what-if has that name. Choose another.")
    return project.reviews / name


def adopt(project: Project, results: str, name: str) -> list[str]:
    """Write reviews/<name>/ from results/<results>/. Returns what the user should know."""
    target, source = new_review_folder(project, name), project.results / checked_name(results)
    if failed := RunRecord.read(source).failed_checks:
        raise CheckFailed(f"{results} cannot be adopted while the check {next(iter(failed))} fails.")
    calculation = read_results(source)
    # A review's own file has its comments. A what-if has only the copy among its results.
    own = project.reviews / results / "review.toml"
    text, notes = next_settings(
        project, own if own.is_file() else source / "inputs" / "review.toml", calculation
    )

    package = package_review_of(project, results)
    revised = adopted_manual(calculation, read_results(project.results / package) if package else None)
    if package:
        notes.append(f"The implicit package factors are those that {package} selected.")
    with replacing(target) as folder:
        (folder / "review.toml").write_text(text, encoding="utf-8", newline="\n")
        for table in calculation.kind.inputs:
            path = calculation.inputs.files.get(table.path)
            if table.name in revised:
                write_table(revised[table.name], folder / table.folder)
            # An input that can only be given, such as the frequency parameters, is no override of a result.
            elif path and (
                table.folder in ("manual", "external") or (table.folder == "given" and not table.optional)
            ):
                (folder / table.folder).mkdir(exist_ok=True)
                shutil.copyfile(path, folder / table.folder / path.name)
    return notes
