"""A synthetic book that has been through all four reviews."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records import refresh
from losscost.simulate import simulate

REVIEWS = ("auto", "gl", "ilf", "package")
_CODES = ["ilf_table", "level", "territory", "deductible", "class_group", "class_code", "type_of_policy"]


@dataclass(frozen=True)
class Book:
    project: Project

    @classmethod
    def reviewed(cls, folder: Path, records: int, seed: int) -> "Book":
        if not folder.exists():
            simulate(folder, records, seed)
        project = Project.open(folder)
        if not (project.results / REVIEWS[-1] / "run.json").exists():
            refresh(project, with_gx=False)
            for review in REVIEWS:
                if failed := ReviewRun(project, review, exhibits=None).publish().failed_checks:
                    raise RuntimeError(f"seed {seed}, {review}: {failed}")
        return cls(project)

    def result(self, review: str, table: str) -> pd.DataFrame:
        return _read(self.project.results / review / "tables" / f"{table}.csv")

    def truth(self, review: str, table: str) -> pd.DataFrame:
        return _read(self.project.root / "truth" / f"{review}_{table}.csv")

    def beside_truth(
        self, review: str, table: str, column: str, rows: pd.DataFrame | None = None
    ) -> pd.DataFrame:
        """The rows of a result that have a true value of a column, with it as `truth`."""
        truth = self.truth(review, table)
        rows = self.result(review, table) if rows is None else rows
        keys = [name for name in truth if name == "limit" or not pd.api.types.is_numeric_dtype(truth[name])]
        return rows.merge(truth[keys].assign(truth=truth[column]), on=keys)


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=dict.fromkeys(_CODES, str))
