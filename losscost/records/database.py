"""A DuckDB session over files of the store."""

import errno
import glob
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from losscost.errors import InputError
from losscost.records.layout import KINDS, Kind
from losscost.records.manifest import StoredFile, Submission
from losscost.records.mapping import verified_schema
from losscost.records.queries import query_text
from losscost.records.rules import broken_rules_sql
from losscost.records.store import Store
from losscost.records.workers import thread_count

BYTES_PER_THREAD = 100 * 10**6


class Database:
    def __init__(self, store: Store, scratch: Path, connection: duckdb.DuckDBPyConnection) -> None:
        self.store, self.scratch, self.connection = store, scratch, connection

    def run(self, name: str, parameters: Mapping[str, Any] | None = None) -> duckdb.DuckDBPyRelation | None:
        """Run a query file, binding the parameters that each statement names. Returns its last select."""
        statements = self.connection.extract_statements(query_text(name))
        for statement in statements:
            bound = {key: (parameters or {})[key] for key in statement.named_parameters}
            if statement is statements[-1] and statement.type == duckdb.StatementType.SELECT:
                return self.connection.sql(statement.query, params=bound or None)
            self.connection.execute(statement, bound)
        return None

    def select(self, name: str, parameters: Mapping[str, Any] | None = None) -> duckdb.DuckDBPyRelation:
        rows = self.run(name, parameters)
        assert rows is not None, f"{name} does not end in a select"
        return rows

    def rows(self, name: str, parameters: Mapping[str, Any] | None = None) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = self.select(name, parameters).to_arrow_table().to_pylist()
        return rows

    def judged(self, suite: str) -> duckdb.DuckDBPyRelation:
        """The rows of a suite's query, with a column `broken` that has a bit for each rule."""
        facts = self.select(f"verification/{suite}")
        return facts.project(f"*, {broken_rules_sql(suite)} as broken")

    def judge_batch(self, kind: Kind, batch: pa.Table, columns: str = "*") -> pa.Table:
        """The record rules' verdicts on typed records, in their order, which DuckDB does not keep."""
        self.connection.register("batch", batch.append_column("row_index", pa.array(np.arange(len(batch)))))
        verdicts = self.judged(kind).project(f"row_index as place, {columns}").to_arrow_table()
        return verdicts.take(np.argsort(verdicts["place"].to_numpy(), kind="stable"))

    def attach(self, view: str, files: Sequence[StoredFile], empty: pa.Schema | None = None) -> None:
        """Make a view of stored files, once their checksums are confirmed."""
        self.store.require_intact(files)
        if files or empty is None:
            # DuckDB sizes a join from the first file. Given a small one, it hashes the wrong side.
            addresses = [self.store.address(file) for file in sorted(files, key=lambda file: -file.size)]
            if not self.store.is_remote:  # DuckDB takes a path for a pattern
                addresses = [glob.escape(address) for address in addresses]
            self.connection.read_parquet(addresses, hive_partitioning=False).create_view(view)
        else:
            self.connection.register(view, empty.empty_table())

    def attach_records(self, submissions: Sequence[Submission]) -> None:
        """The views of history/records.sql. `excluded` must exist."""
        for kind in KINDS:
            files = [s.checked.verified for s in submissions if s.checked and s.kind == kind]
            self.attach(f"stored_{kind}", files, verified_schema(kind))
        self.run("history/records")

    def save(self, area: str, table: str) -> StoredFile:
        local = self.scratch / uuid.uuid4().hex
        self.connection.table(table).write_parquet(str(local))
        return self.store.add(area, local)


@contextmanager
def open_database(store: Store) -> Iterator[Database]:
    with store.scratch() as scratch:
        settings: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "preserve_insertion_order": False,
            "temp_directory": str(scratch / "spill"),
            "threads": thread_count(store.config, 256, BYTES_PER_THREAD),
        }
        if limit := store.config.memory_bytes:
            settings["memory_limit"] = f"{limit}B"
        try:
            with duckdb.connect(config=settings) as connection:
                if store.is_remote:
                    connection.register_filesystem(store.filesystem)
                database = Database(store, scratch, connection)
                database.run("macros")
                yield database
        except duckdb.Error as error:
            raise explained(error, store) from None


def explained(error: duckdb.Error, store: Store) -> Exception:
    """The failures that a user can mend, in their terms. Any other is a bug, and stays as it is."""
    cause = str(error).split("\n")[0]
    if isinstance(error, duckdb.OutOfMemoryException):
        return InputError(
            f"A query ran out of memory or of disk ({cause}). Raise memory_limit in {store.project.config}, "
            "or free some disk."
        )
    if isinstance(error, duckdb.IOException):
        return OSError(errno.EIO, cause, store.location)
    if isinstance(error, duckdb.ConversionException | duckdb.OutOfRangeException) and "DECIMAL" in cause:
        return InputError(
            f"An occurrence or a record comes to a trillion dollars or more, which is the limit ({cause}). "
            "Look for wrong units in results/verification/summary.csv, and correct or withdraw that file."
        )
    return error
