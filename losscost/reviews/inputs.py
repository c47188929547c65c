"""Everything that a review is computed from, read from its folder."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from losscost.errors import InputError
from losscost.files.settings import parse_settings, suggestion
from losscost.files.toml import read_toml
from losscost.reviews.moving_dates import LatestQuarter, follows_latest, with_real_dates
from losscost.reviews.overrides import with_overrides
from losscost.reviews.reading import read_given, read_input
from losscost.reviews.settings import ReviewSettings
from losscost.reviews.steps import Kind, kind_named, kind_names
from losscost.reviews.tables import Table

SUFFIXES = (".csv", ".xlsx")
FOLDERS = ("experience", "manual", "external", "given")


@dataclass(frozen=True)
class Inputs:
    folder: Path
    kind: Kind
    settings: ReviewSettings
    document: dict[str, Any]
    """`review.toml` as it was parsed, with any overrides, and with real dates."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Input tables by name. A frame's index is the line of its file."""
    given: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Given figures, by the name of the result table that they stand in."""
    files: dict[str, Path] = field(default_factory=dict)
    """The files that were read, by their usual path, such as `manual/loss_costs.csv`."""
    notes: tuple[str, ...] = ()
    follows_latest: bool = False
    """Whether `evaluation_date` was written as "latest"."""

    def file(self, table: Table | None) -> Path:
        path = "review.toml" if table is None else table.path.replace("tables/", "given/")
        return self.files.get(path, self.folder / path)

    def missing(self, table: Table) -> InputError:
        columns = ", ".join(column.name for column in (*table.keys, *table.columns) if not column.optional)
        records = " Or put records in inbox/, from which it is built." if table.folder == "experience" else ""
        return InputError(f"{self.file(table)} is missing. Add it, with the columns {columns}.{records}")

    def with_settings(self, overrides: Sequence[str]) -> "Inputs":
        """The same tables under other settings, each written `KEY=VALUE`."""
        source = f"{self.file(None)} with --set"
        document = with_real_dates(with_overrides(self.document, overrides), None, source)
        return replace(self, document=document, settings=parse_settings(self.kind.settings, document, source))


def read_settings(folder: Path, overrides: Sequence[str] = (), latest: LatestQuarter | None = None) -> Inputs:
    """A review's settings alone."""
    kind, written = _read_document(folder)
    written = with_overrides(written, overrides)
    source = f"{folder / 'review.toml'}{' with --set' if overrides else ''}"
    document = with_real_dates(written, latest, source)
    settings = parse_settings(kind.settings, document, source)
    return Inputs(folder, kind, settings, document, follows_latest=follows_latest(written))


def read_kind(folder: Path) -> Kind:
    return _read_document(folder)[0]


def is_latest_review(folder: Path) -> bool:
    return follows_latest(_read_document(folder)[1])


def _read_document(folder: Path) -> tuple[Kind, dict[str, Any]]:
    path = folder / "review.toml"
    if not path.is_file():
        raise InputError(f"{path} is missing. Every folder under reviews/ needs one.")
    document = read_toml(path)
    name = str(document.get("kind", "")).strip().lower()
    if name not in kind_names():
        raise InputError(f"{path}: kind = {name!r} is not a kind of review. {suggestion(name, kind_names())}")
    return kind_named(name), document


def table_files(folder: Path, parts: Sequence[str] = FOLDERS) -> dict[str, Path]:
    """The table files of a review's folder, by their usual path. Excel's lock files are not tables."""
    files: dict[str, Path] = {}
    for part in parts:
        for path in sorted((folder / part).glob("*")):
            if path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~$")):
                usual = f"{part}/{path.stem.lower()}.csv"
                if files.setdefault(usual, path) != path:
                    raise InputError(f"{files[usual]} and {path.name} are the same table. Keep one.")
    return files


def read_tables(inputs: Inputs, files: dict[str, Path]) -> Inputs:
    """Read and check these files. A table that is absent is an error only once a step needs it."""
    supplied = {table.path: table for table in inputs.kind.tables.values() if table.folder != "tables"}
    results = {f"given/{table.stem}.csv": table for table in inputs.kind.results}
    tables, given, notes = dict(inputs.tables), dict(inputs.given), list(inputs.notes)
    for usual, path in files.items():
        if usual in supplied:
            frame = tables[supplied[usual].name] = read_input(path, supplied[usual])
            if ignored := frame.attrs.get("ignored"):
                notes.append(f"{usual}: the column {', '.join(ignored)} is not known, and is not used.")
        elif usual in results:
            given[results[usual].name] = read_given(path, results[usual])
        else:
            part = usual.partition("/")[0]
            known = [Path(name).name for name in (*supplied, *results) if name.startswith(part)]
            hint = suggestion(path.name, known) if known else ""
            if part == "given":  # a selection must never be dropped quietly
                raise InputError(f"{path}: the {inputs.kind.name} review has no such table. {hint}")
            notes.append(f"{usual} is not a table of this review, and is not used. {hint}".strip())
    return replace(inputs, tables=tables, given=given, files=inputs.files | files, notes=tuple(notes))


def read_review(folder: Path, overrides: Sequence[str] = ()) -> Inputs:
    return read_tables(read_settings(folder, overrides), table_files(folder))
