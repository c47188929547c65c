"""Simulated books, and projects made from them that have never been run."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed.measuring import losscost


@dataclass(frozen=True)
class Books:
    kept: Path
    scratch: Path
    scale: float

    def size(self, records: int) -> str:
        """Such as `10M records`, after scaling."""
        return f"{records * self.scale / 1e6:g}M records"

    @contextmanager
    def project(self, records: int, states: str | None = None) -> Iterator[Path]:
        records = round(records * self.scale)
        book = self.kept / f"{records}-{states or 'five'}"
        if not (book / "truth").exists():
            shutil.rmtree(book, ignore_errors=True)
            losscost("simulate", book, "--records", records, *(["--states", states] if states else []))
        with self.empty_folder() as project:
            shutil.copytree(book / "inbox", project / "inbox", copy_function=os.link)
            shutil.copytree(book / "reviews", project / "reviews")
            yield project

    @contextmanager
    def empty_folder(self) -> Iterator[Path]:
        with TemporaryDirectory(dir=self.scratch) as folder:
            yield Path(folder)
