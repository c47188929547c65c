"""The experience tables that a review does not supply, built from the store and kept for the next run."""

import json
import shutil
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType

from losscost.errors import InputError
from losscost.experience.built import Built
from losscost.project import Project
from losscost.publishing.fingerprint import fingerprint
from losscost.records import History
from losscost.results.replacing import replacing
from losscost.results.run_record import digest, digests
from losscost.results.tables import write_table
from losscost.reviews.inputs import Inputs, read_tables, table_files
from losscost.reviews.sheet import Sheet

BUILDS_KEPT = 4
"""For each review, so that a what-if does not push out the review's own."""


class RecordTables:
    def __init__(self, project: Project, declared: Inputs, files: dict[str, Path]) -> None:
        self._project, self._declared, self._files = project, declared, files
        experience = (table for table in declared.kind.inputs if table.folder == "experience")
        self._wanted = [table for table in experience if table.path not in files]
        self._needed = any(not table.optional for table in self._wanted)

    @cached_property
    def _builder(self) -> ModuleType:
        return import_module(f"losscost.experience.{self._declared.kind.name}")

    @cached_property
    def _history(self) -> History | None:
        """None if the review has no use for records, or the project has none."""
        if not self._wanted or not self._project.may_have_records:
            return None
        day = self._declared.settings.evaluation_date
        if day.month % 3 and not self._needed:
            return None
        try:
            history, whole = History(self._project, day, self._builder.LINES), History(self._project, day)
        except InputError as error:
            raise InputError(f"{self._declared.file(None)}: {error}") from None
        return history if history.has_records or (self._needed and whole.has_records) else None

    @cached_property
    def fingerprint(self) -> str | None:
        """Of all that the SQL reads: the records, the manual, and the settings that it binds."""
        if self._history is None:
            return None
        patterns = [pattern for key in self._builder.BINDS for pattern in (key, f"{key}.*")]
        settings = self._declared.settings.by_key
        bound = {key: settings[key] for key in settings if any(fnmatchcase(key, p) for p in patterns)}
        manual = {usual: digest(path) for usual, path in self._files.items() if usual.startswith("manual/")}
        return fingerprint(self._history.fingerprint, bound, manual, [table.name for table in self._wanted])

    @property
    def history_fingerprint(self) -> str:
        """Of the records alone, so that `compare` can tell new records from new settings."""
        return self._history.fingerprint if self._history else ""

    def added_to(self, inputs: Inputs) -> Inputs:
        if self._history is None or self.fingerprint is None:
            return inputs
        builds = self._project.store / "experience" / inputs.folder.name
        folder = builds / self.fingerprint[:16]
        notes = _notes_if_whole(folder)
        if notes is None:
            notes = self._build(self._history, inputs, folder)
            others = sorted(builds.glob("[!.]*"), key=lambda path: path.stat().st_mtime, reverse=True)
            for old in others[BUILDS_KEPT:]:
                shutil.rmtree(old, ignore_errors=True)
        folder.touch()
        # Reading them back holds them to the same checks as supplied tables, and gives the same bits.
        return read_tables(
            replace(inputs, notes=(*inputs.notes, *notes)), table_files(folder, ["experience"])
        )

    def _build(self, history: History, inputs: Inputs, folder: Path) -> list[str]:
        with history:
            try:
                built: Built = self._builder.build(history, inputs, self._wanted)
            except InputError as error:
                if self._needed:
                    raise
                built = Built(notes=[f"The records are not used. {error}"])
        if not history.has_records:
            lines = " or ".join(self._builder.LINES)
            built.notes.insert(0, f"No verified {lines} record was booked by {history.evaluation_date}.")
        with replacing(folder, within=folder.parent) as new:
            for table in (table for table in self._wanted if table.name in built.tables):
                write_table(Sheet(table, built.tables[table.name]), new / "experience")
            index = {"notes": built.notes, "files": digests(new)}
            (new / "index.json").write_text(json.dumps(index), encoding="utf-8")
        return built.notes


def _notes_if_whole(folder: Path) -> list[str] | None:
    try:
        index = json.loads((folder / "index.json").read_bytes())
        return list(index["notes"]) if index["files"].items() <= digests(folder).items() else None
    except (OSError, ValueError):
        return None
