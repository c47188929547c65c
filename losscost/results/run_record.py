"""`run.json`: what a review's results were made from, and what came of it."""

import hashlib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from losscost.errors import InputError
from losscost.results.replacing import recover
from losscost.reviews.work import Note

FORMAT = 1


class Interval(BaseModel):
    """Around a statewide indication, the range that holds the change truly needed nine times in ten."""

    indicated: float
    low: float
    high: float


class Change(BaseModel):
    """A row of the review's summary table."""

    keys: dict[str, str]
    indicated: float | None
    selected: float | None
    headline: bool
    interval: Interval | None = None


class RunRecord(BaseModel):
    format: int = FORMAT
    version: str
    review: str
    kind: str
    title: str
    overrides: list[str]
    settings: dict[str, Any]
    inputs: dict[str, str]
    """SHA-256 of each input file, and the fingerprint of the records."""
    fingerprint: str
    """Of the inputs, the settings and the program together."""
    input_notes: list[str]
    changes: list[Change]
    notes: list[Note]
    given_figures: int
    failed_checks: dict[str, list[str]]
    exhibit_states: list[str] | None
    """The states whose exhibits were written; null for tables only."""
    outputs: dict[str, str] = {}
    """SHA-256 of each file written."""

    def write(self, folder: Path) -> None:
        text = self.model_dump_json(indent=2) + "\n"
        (folder / "run.json").write_text(text, encoding="utf-8", newline="\n")

    @classmethod
    def read(cls, folder: Path) -> "RunRecord":
        recover(folder.parent)
        path = folder / "run.json"
        if not path.is_file():
            raise InputError(f"{folder} holds no results. `losscost run` makes them.")
        try:
            record = cls.model_validate_json(path.read_bytes())
        except ValidationError:
            raise InputError(f"{path} is damaged. `losscost run` makes it again.") from None
        if record.format > FORMAT:
            raise InputError(f"{path} was written by losscost {record.version}. Upgrade to read it.")
        return record


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digests(folder: Path) -> dict[str, str]:
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): digest(path) for path in files}
