"""The record rules at full size: each raw file becomes its accepted records and its quarantined ones."""

import uuid
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from losscost.errors import InputError
from losscost.records.audit import Audit
from losscost.records.database import Database
from losscost.records.layout import AMOUNTS, KINDS, Kind, quarter_of
from losscost.records.manifest import Checked, Submission
from losscost.records.mapping import MappedFile, verified_schema
from losscost.records.readers import BATCH_RECORDS
from losscost.records.rules import suite_rules
from losscost.records.spelling import MONEY
from losscost.records.status import check_signature
from losscost.records.workers import in_parallel

QUARANTINE_SCHEMA = pa.schema(
    {"rule": pa.string(), "file": pa.string(), "file_line": pa.int64(), "company": pa.string()}
    | {"value": pa.string(), "dollars": MONEY}
)
_MANY_VALUED = (
    "file_line",
    "policy_id",
    "occurrence_id",
    "row_hash",
    *AMOUNTS["premium"],
    *AMOUNTS["losses"],
)


def check_records(database: Database, submissions: dict[str, Submission], audit: Audit) -> None:
    """Set each submission's `checked`, or refuse it."""

    def check(names: list[str]) -> None:
        with database.connection.cursor() as cursor, ExitStack() as open_files:
            own = Database(database.store, database.scratch, cursor)
            files = [_start(own, name, submissions[name], open_files) for name in names]
            _check_together(own, [file for file in files if file], submissions[names[0]].kind, audit)

    audit.expect(sum(submission.raw.records for submission in submissions.values() if submission.raw))
    in_parallel(check, list(_groups(submissions)), database.store.config)
    pa.default_memory_pool().release_unused()  # what follows is DuckDB's, and may need all of memory_limit


def _groups(submissions: dict[str, Submission]) -> Iterator[list[str]]:
    """Small files share a query, since planning one costs as much as checking thousands of records."""
    for kind in KINDS:
        group: list[str] = []
        records = 0
        for name, submission in submissions.items():
            if submission.kind == kind and submission.raw:
                if group and (records + submission.raw.records > BATCH_RECORDS or len(group) == 20):
                    yield group
                    group, records = [], 0
                group.append(name)
                records += submission.raw.records
        if group:
            yield group


def _start(database: Database, name: str, submission: Submission, stack: ExitStack) -> "_Sorter | None":
    assert submission.raw
    store = database.store
    submission.checked = None
    try:
        mapped = MappedFile(store, name, submission.raw, store.config.source(submission.kind, name))
    except InputError as error:
        submission.status, submission.reason = "refused", str(error)
        return None
    return _Sorter(database, mapped, submission, stack)


@dataclass
class _Piece:
    sorter: "_Sorter"
    raw: pa.RecordBatch
    typed: pa.RecordBatch


def _check_together(database: Database, sorters: list["_Sorter"], kind: Kind, audit: Audit) -> None:
    def judge(pieces: list[_Piece]) -> None:
        batch = pa.Table.from_batches([piece.typed for piece in pieces])
        verdicts = database.judge_batch(kind, batch, "broken, row_hash, dollars, gross_dollars")
        audit.sample_records(kind, batch, verdicts["broken"].to_numpy())
        start = 0
        for piece in pieces:
            piece.sorter.sort(piece, verdicts.slice(start, len(piece.typed)).combine_chunks().to_batches()[0])
            start += len(piece.typed)

    waiting: list[_Piece] = []
    for sorter in sorters:
        for raw in sorter.mapped.batches():
            if len(raw):
                waiting.append(_Piece(sorter, raw, sorter.mapped.typed(raw)))
            if sum(len(piece.raw) for piece in waiting) >= BATCH_RECORDS // 2:
                judge(waiting)
                waiting = []
    if waiting:
        judge(waiting)
    for sorter in sorters:
        sorter.finish()


def _quarters(records: pa.RecordBatch) -> set[str]:
    firsts = pc.floor_temporal(pc.unique(records["accounting_date"]).drop_null(), unit="quarter")
    return set(map(quarter_of, pc.unique(firsts).to_pylist()))


class _Sorter:
    """Sorts one file's records into accepted and quarantined, and keeps its totals."""

    def __init__(self, database: Database, mapped: MappedFile, submission: Submission, stack: ExitStack):
        self.mapped, self._submission, self._store, self._stack = mapped, submission, database.store, stack
        self._kind = submission.kind
        self._path = database.scratch / uuid.uuid4().hex
        schema = verified_schema(self._kind)
        self._accepted = stack.enter_context(
            pq.ParquetWriter(
                self._path,
                schema,
                use_dictionary=[name for name in schema.names if name not in _MANY_VALUED],
                column_encoding={"file_line": "DELTA_BINARY_PACKED"},
                write_statistics=[name for name in schema.names if name.endswith("_date")],
                store_decimal_as_integer=True,
            )
        )
        self._rejected: pq.ParquetWriter | None = None
        self._rejected_records = self._digest = 0
        self._booked: set[str] = set()
        self._quarters: set[str] = set()
        dollars = ("dollars", "gross_dollars", "rejected_dollars", "rejected_gross_dollars")
        self._dollars = dict.fromkeys(dollars, Decimal(0))
        self._totals = dict.fromkeys(AMOUNTS[self._kind], Decimal(0))

    def sort(self, piece: _Piece, verdicts: pa.RecordBatch) -> None:
        broken = verdicts["broken"].to_numpy()
        self._digest += int(verdicts["row_hash"].to_numpy().sum())
        for name in self._totals:
            self._totals[name] += pc.sum(piece.typed[name], min_count=0).as_py()
        accepted = piece.typed.drop_columns("is_whole").append_column("row_hash", verdicts["row_hash"])
        self._booked.update(_quarters(accepted))
        rows = np.flatnonzero(broken)
        for name in ("dollars", "gross_dollars"):
            self._dollars[name] += pc.sum(verdicts[name]).as_py()
            self._dollars[f"rejected_{name}"] += pc.sum(verdicts[name].take(rows), min_count=0).as_py()
        if len(rows):
            self._rejected_records += len(rows)
            self._quarantine(piece, verdicts, rows, broken[rows])
            accepted = accepted.filter(pa.array(broken == 0))
        self._accepted.write_batch(accepted)
        self._quarters.update(_quarters(accepted))

    def _quarantine(
        self, piece: _Piece, verdicts: pa.RecordBatch, rows: np.ndarray, bits: np.ndarray
    ) -> None:
        parts, any_bits = [], int(np.bitwise_or.reduce(bits))
        for bit, rule in enumerate(suite_rules(self._kind)):
            if any_bits >> bit & 1:
                offenders = rows[bits >> bit & 1 == 1]
                columns = [
                    pa.repeat(rule.id, len(offenders)),
                    pa.repeat(self.mapped.name, len(offenders)),
                    piece.typed["file_line"].take(offenders),
                    piece.typed["company"].take(offenders).cast(pa.string()),
                    self.mapped.shown(piece.raw, rule.column, offenders),
                    verdicts["dollars"].take(offenders).cast(MONEY),
                ]
                parts.append(pa.table(columns, schema=QUARANTINE_SCHEMA))
        if self._rejected is None:
            writer = pq.ParquetWriter(self._path.with_suffix(".rejected"), QUARANTINE_SCHEMA)
            self._rejected = self._stack.enter_context(writer)
        self._rejected.write_table(pa.concat_tables(parts))

    def finish(self) -> None:
        self._accepted.close()
        rejected = None
        if self._rejected:
            self._rejected.close()
            rejected = self._store.add("verified", self._path.with_suffix(".rejected"))
        self._submission.quarters = sorted(self._booked)
        self._submission.checked = Checked(
            signature=check_signature(self.mapped.name, self._submission, self._store.config),
            verified=self._store.add("verified", self._path),
            rejected=rejected,
            rejected_records=self._rejected_records,
            totals=self._totals,
            total_row=self.mapped.total_row(),
            quarters=sorted(self._quarters),
            records_digest=f"{self._kind}:{self.mapped.raw.records}:{self._digest % 2**64}",
            has_balances=self.mapped.source.amounts != "changes",
            notes=self.mapped.notes,
            **self._dollars,
        )
