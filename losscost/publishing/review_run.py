"""One run of one review. Each stage is done when first asked for, so Dagster can ask table by table."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

from losscost import __version__
from losscost.errors import InputError
from losscost.project import Project
from losscost.publishing.borrowing import borrowed_files
from losscost.publishing.fingerprint import fingerprint
from losscost.publishing.from_records import RecordTables
from losscost.publishing.quarters import keep, kept_folder
from losscost.records import latest_quarter
from losscost.results.folder import changes_of, write_experience, write_results
from losscost.results.reconciliation import Reconciliation, reconcile
from losscost.results.replacing import replacing
from losscost.results.run_record import RunRecord, digest, digests
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import Inputs, read_settings, read_tables, table_files


@dataclass
class ReviewRun:
    project: Project
    review: str
    overrides: Sequence[str] = ()
    what_if: str | None = None
    """The name of the results, where it is not the review's."""
    exhibits: Sequence[str] | None = ()
    """States that get their own exhibits (`all` for each; by default the first), or None for tables only."""
    through: date | None = None
    """The last day that "latest" may mean."""

    @property
    def name(self) -> str:
        return self.what_if or self.review

    @property
    def folder(self) -> Path:
        return self.project.results / self.name

    @cached_property
    def declared(self) -> Inputs:
        """The settings, before any table is read."""
        return read_settings(self.project.review(self.review), self.overrides, self._latest_quarter)

    def _latest_quarter(self) -> date | None:
        if not self.project.may_have_records:
            return None
        return latest_quarter(self.project, self.through and self.through + timedelta(days=1))

    @cached_property
    def kept(self) -> Path | None:
        """Where this quarter's results stay once the next quarter's have replaced them."""
        if self.what_if or not self.declared.follows_latest:
            return None
        return kept_folder(self.project, self.review, self.declared.settings.evaluation_date)

    @cached_property
    def _files(self) -> dict[str, Path]:
        return table_files(self.declared.folder) | borrowed_files(self.project, self.declared)

    @cached_property
    def _records(self) -> RecordTables:
        return RecordTables(self.project, self.declared, self._files)

    @cached_property
    def _digests(self) -> dict[str, str]:
        found = {usual: digest(path) for usual, path in self._files.items()}
        records = self._records.fingerprint
        return {"review.toml": digest(self.declared.file(None)), **found} | (
            {"records": records, "history": self._records.history_fingerprint} if records else {}
        )

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self._digests, self.declared.document, list(self.overrides))

    @cached_property
    def exhibit_states(self) -> list[str] | None:
        states = self.declared.settings.states
        if self.exhibits is None:
            return None
        asked = [state for state in states if state in self.exhibits or "ALL" in self.exhibits]
        return asked or states[:1]

    @cached_property
    def supplied(self) -> Inputs:
        """The settings and the review's own tables."""
        _ = self.fingerprint  # taken first: a file that changes while it is read makes the next run stale
        return read_tables(self.declared, self._files)

    @cached_property
    def calculation(self) -> Calculation:
        return Calculation(self._records.added_to(self.supplied))

    def current(self) -> RunRecord | None:
        """The record of the stored results, if they are whole and were made from these very inputs."""
        return self._current_in(self.folder) if self.kept is None or self._current_in(self.kept) else None

    def _current_in(self, folder: Path) -> RunRecord | None:
        try:
            record = RunRecord.read(folder)
        except InputError:
            return None
        wanted, written = self.exhibit_states, record.exhibit_states
        if record.fingerprint != self.fingerprint or not set(wanted or ()) <= set(written or ()):
            return None
        return record if record.outputs.items() <= digests(folder).items() else None

    def publish(self) -> RunRecord:
        calculation = self.calculation.finish()
        record = RunRecord(
            version=__version__,
            review=self.review,
            kind=calculation.kind.name,
            title=calculation.settings.title or calculation.kind.title,
            overrides=list(self.overrides),
            settings=calculation.settings.model_dump(mode="json", by_alias=True),
            inputs=self._digests,
            fingerprint=self.fingerprint,
            input_notes=list(calculation.inputs.notes),
            changes=changes_of(calculation),
            notes=calculation.notes,
            given_figures=sum(len(calculation[table].given) for table in calculation.kind.results),
            failed_checks=calculation.failures,
            exhibit_states=self.exhibit_states,
        )
        with replacing(self.folder) as folder:
            write_results(calculation, folder)
            if record.exhibit_states is not None:
                from losscost.exhibits import write_exhibits

                write_exhibits(calculation, record, folder, record.exhibit_states)
            record.outputs = digests(folder)
            record.write(folder)
            if self.kept:
                keep(folder, self.kept)
        return record

    def publish_experience(self) -> Path:
        """Stop after the SQL. It needs neither external data nor another review."""
        files = table_files(self.declared.folder, ("experience", "manual"))
        records = RecordTables(self.project, self.declared, files)
        calculation = Calculation(records.added_to(read_tables(self.declared, files)))
        for table in calculation.kind.inputs:
            if table.folder == "experience":
                calculation[table]
        with replacing(self.folder / "experience", within=self.folder) as folder:
            write_experience(calculation, folder, with_steps=False)
        return self.folder / "experience"

    @cached_property
    def reconciliation(self) -> Reconciliation | None:
        """The stored results against the review's printed figures, if it has any. A what-if has none."""
        published = self.project.review(self.review) / "published"
        if self.what_if or not published.is_dir():
            return None
        return reconcile(published, self.folder / "tables")
