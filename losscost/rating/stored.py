"""The reviews whose stored results make up the manual."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from losscost.errors import InputError
from losscost.files.tables import Field, read_table
from losscost.project import Project, checked_name
from losscost.rating.build_up import Bands
from losscost.results.run_record import RunRecord
from losscost.reviews.ilf.settings import IlfSettings
from losscost.reviews.inputs import Inputs, read_settings, table_files
from losscost.reviews.reading import read_input


@dataclass(frozen=True)
class StoredReview:
    """Reads `results/<name>/`: its tables, and its own copy of the manual. Nothing is computed again."""

    folder: Path

    @cached_property
    def record(self) -> RunRecord:
        return RunRecord.read(self.folder)

    @cached_property
    def inputs(self) -> Inputs:
        _ = self.record  # which explains a folder that holds no results
        return read_settings(self.folder / "inputs")

    @property
    def subject(self) -> str:
        """The part of the manual that it revises."""
        settings = self.inputs.settings
        return f"{settings.coverage} ilf" if isinstance(settings, IlfSettings) else self.inputs.kind.name

    def manual(self, stem: str, *columns: str) -> Iterator[tuple[Any, ...]]:
        """Rows of a `manual/` table; none if the review has no such file."""
        usual = f"manual/{stem}.csv"
        if path := table_files(self.inputs.folder, ["manual"]).get(usual):
            (table,) = (table for table in self.inputs.kind.tables.values() if table.path == usual)
            yield from _rows(read_input(path, table), columns)

    def result(self, name: str, *columns: str) -> Iterator[tuple[Any, ...]]:
        table = self.inputs.kind.tables[name]
        numbers = {column.name for column in (*table.keys, *table.columns) if column.is_number}
        fields = [Field(column, "number" if column in numbers else "text") for column in columns]
        return _rows(read_table(self.folder / "tables" / f"{table.stem}.csv", fields), columns)

    def bands(self, stem: str, *columns: str) -> dict[tuple[str, ...], Bands]:
        """A `manual/` table of factors, by all the columns but the last, which is the level."""
        found: dict[tuple[str, ...], list[tuple[float, float]]] = {}
        for *keys, level, factor in sorted(self.manual(stem, *columns, "factor")):
            found.setdefault(tuple(keys), []).append((level, factor))
        return dict(found)


def _rows(frame: pd.DataFrame, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    return frame.reindex(columns=list(columns)).itertuples(index=False, name=None)


def has_results(project: Project, name: str) -> bool:
    return (project.results / name / "run.json").is_file()


def reviews_in_force(project: Project, chosen: Sequence[str] = ()) -> dict[tuple[str, str], StoredReview]:
    """One review for each subject and state. A chosen one, which may be a what-if, displaces the others."""
    found: dict[tuple[str, str], StoredReview] = {}
    run = [name for name in project.review_names() if has_results(project, name)]
    for name in dict.fromkeys([*chosen, *run]):
        review = StoredReview(project.results / checked_name(name))
        for state in review.inputs.settings.states:
            rival = found.setdefault((review.subject, state), review).folder.name
            if rival != name and (rival in chosen) == (name in chosen):
                raise InputError(
                    f"{project.results}: {rival} and {name} are both {review.subject} reviews of {state}. "
                    "Choose one with --review NAME."
                )
    return found
