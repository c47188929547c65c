"""Landing: each new file becomes raw Parquet, with every cell as it came and the line that it was on."""

import re
import uuid
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from losscost.errors import InputError
from losscost.files.header import Header, name_key, positions
from losscost.records.config import Source
from losscost.records.inbox import InboxFile, plan_intake, read_inbox, reading_digest
from losscost.records.layout import AMOUNTS, COLUMNS, quarter_of
from losscost.records.manifest import Raw, Submission
from losscost.records.readers import read_submission
from losscost.records.spelling import read_date
from losscost.records.store import Store
from losscost.records.workers import in_parallel

MOST_FOOTER_ROWS = 5
_TOTAL = re.compile(r"(grand |report )?(totals?|sum)\b.{0,30}", re.IGNORECASE)


def land(store: Store, forced: Collection[str] = ()) -> list[str]:
    """Land whatever is new in the inbox, and return the names. A file that cannot be read is refused."""
    with store.writing() as manifest, store.scratch() as scratch:
        inbox = read_inbox(store.project)
        intake = plan_intake(manifest, inbox, store.config, forced)

        def land_one(name: str) -> None:
            submission = intake.to_land[name]
            try:
                _write_raw(store, scratch, name, inbox.files[name], submission)
            except InputError as error:
                submission.status, submission.reason = "refused", str(error)

        in_parallel(land_one, list(intake.to_land), store.config)
        manifest.arrivals = dict(sorted((intake.arrivals | intake.to_land).items()))
        manifest.set_aside = intake.set_aside
        for name, aside in intake.set_aside.items():
            original = manifest.submissions.get(aside.original) or manifest.arrivals.get(aside.original)
            if aside.status == "duplicate" and original and name not in original.other_names:
                original.other_names.append(name)
        return sorted(intake.to_land)


def column_places(name: str, header: Header, source: Source) -> dict[str, int]:
    """Where each of our columns is in the file. Refuses a file that lacks a required one."""
    headers = source.headers()
    places = positions(header, {ours: [theirs] for ours, theirs in headers.items()}, name)
    have = places.keys() | source.constants.keys()
    needed = [c.name for c in COLUMNS[source.kind] if c.default is None or c.name in source.columns]
    missing = [headers.get(ours, ours) for ours in needed if ours not in have]
    if not missing and not have & set(AMOUNTS[source.kind]):
        missing = [" or ".join(AMOUNTS[source.kind])]
    if not missing:
        return places
    other, mark = ("losses", "accidentdate") if source.kind == "premium" else ("premium", "exposure")
    unused = [theirs for place, theirs in enumerate(header.names) if place not in places.values()]
    near = get_close_matches(missing[0], unused, n=1, cutoff=0.7)
    raise InputError(
        f"{name} has no column {', '.join(missing)}. Its columns are: {', '.join(header.names)[:400]}. "
        + (f"Does it belong in inbox/{other}/? " if mark in map(name_key, unused) else "")
        + (f"Is {near[0]} meant for {missing[0]}? " if near else "")
        + "Rename the columns, or map them with `columns` or `constants` in a [[sources]] entry in "
        "losscost.toml."
    )


def _write_raw(store: Store, scratch: Path, name: str, file: InboxFile, submission: Submission) -> None:
    source, before = store.config.source(file.kind, name), file.path.stat()
    header, batches = read_submission(file.path, name, source)
    places = column_places(name, header, source)
    many_valued = {str(places.get(c.name)) for c in COLUMNS[file.kind] if c.type in ("id", "amount")}
    names = [str(place) for place in range(len(header.names))]
    types = {"file_line": pa.int64(), "cells": pa.int32()} | dict.fromkeys(names, pa.string())
    schema = pa.schema(
        [pa.field(*column, nullable=False) for column in types.items()],
        metadata={"file": name, "headers": "\n".join(header.names)},
    )
    local, records = scratch / uuid.uuid4().hex, 0
    footer = _Footer(places, source)
    booked = {str(source.constants.get("accounting_date", ""))}
    with pq.ParquetWriter(
        local,
        schema,
        use_dictionary=["cells", *(name for name in names if name not in many_valued)],
        column_encoding={"file_line": "DELTA_BINARY_PACKED"},
        write_statistics=False,
    ) as writer:
        for batch in footer.removed_from(batches):
            writer.write_table(batch.cast(schema))
            records += len(batch)
            if "accounting_date" in places:
                booked.update(pc.unique(batch[str(places["accounting_date"])]).to_pylist())
    after = file.path.stat()
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise InputError(f"{name} changed while it was read. Run again when it has finished arriving.")
    days = (read_date(text, False, source.date_format) or read_date(text, True, None) for text in booked)
    submission.quarters = sorted({quarter_of(day) for day in days if day})
    submission.raw = Raw(
        file=store.add("raw", local),
        reading=reading_digest(source),
        headers=header.names,
        separator=header.separator,
        records=records,
        total_row=footer.total_row,
        notes=footer.notes,
    )


@dataclass
class _Footer:
    """What a report prints below its last record: a row of totals, and notes of one cell."""

    places: dict[str, int]
    source: Source
    total_row: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def removed_from(self, batches: Iterator[pa.Table]) -> Iterator[pa.Table]:
        last = None
        for batch in batches:
            if last is not None and len(batch) > MOST_FOOTER_ROWS:
                yield last
                last = None
            last = batch if last is None else pa.concat_tables([last, batch])
        if last is not None:
            while len(last) and len(self.notes) < MOST_FOOTER_ROWS and self._takes_last_row(last):
                last = last.slice(0, len(last) - 1)
            yield last

    def _takes_last_row(self, batch: pa.Table) -> bool:
        cells = [column[-1].as_py().strip() for column in batch.columns[2:]]
        label, *others = [cell for cell in cells if cell] or [""]
        dates = [c.name for c in COLUMNS[self.source.kind] if c.type == "date" and c.name in self.places]
        if any(cells[self.places[name]] not in ("", label) for name in dates) or self.source.layout:
            return False
        if others and not self.total_row and _TOTAL.fullmatch(label):
            self.total_row = cells
        elif not others and (" " in label or label.startswith("#")):
            line = batch["file_line"][-1].as_py()
            self.notes.insert(0, f"Line {line} is taken for a footnote: {label[:80]!r}.")
        else:
            return False
        return True
