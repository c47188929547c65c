"""Dagster's SQLite event log, with its connection kept open.

As shipped it opens a database, compiles its SQL and syncs the disk for every event, which takes far longer
than a review does. Each project's dagster.yaml names this class, so its name must not change.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import sqlalchemy
from dagster._core.storage.event_log import ConsolidatedSqliteEventLogStorage, SqlPollingEventWatcher

BUSY_SECONDS = 60
TRUSTED_SECONDS = 1


class EventLog(ConsolidatedSqliteEventLogStorage):
    @cached_property
    def _engine(self) -> sqlalchemy.Engine:
        engine = sqlalchemy.create_engine(
            self._conn_string, max_overflow=-1, connect_args={"timeout": BUSY_SECONDS}
        )
        # With a write-ahead log this can lose the last events to a power cut, and never damages the file.
        sqlalchemy.event.listen(
            engine, "connect", lambda link, _: link.execute("pragma synchronous = normal")
        )
        return engine

    @cached_property
    def _tables(self) -> set[str]:
        return set(sqlalchemy.inspect(self._engine).get_table_names())

    @cached_property
    def _watcher(self) -> SqlPollingEventWatcher:
        # The inherited watcher waits for the file to change, and an open connection writes only to the log.
        return SqlPollingEventWatcher(self)

    @contextmanager
    def _connect(self) -> Iterator[sqlalchemy.Connection]:
        with self._engine.begin() as connection:
            yield connection

    def has_table(self, table_name: str) -> bool:
        return table_name in self._tables

    @cached_property
    def _partitions_seen(self) -> dict[tuple[str, str], float]:
        return {}

    def has_dynamic_partition(self, partitions_def_name: str, partition_key: str) -> bool:
        """A run asks this several times for each table, so a yes is trusted for a moment."""
        key, now = (partitions_def_name, partition_key), time.monotonic()
        if self._partitions_seen.get(key, 0.0) < now:
            if not super().has_dynamic_partition(*key):
                return False
            self._partitions_seen[key] = now + TRUSTED_SECONDS
        return True

    def watch(self, run_id: str, cursor: str | None, callback: Any) -> None:
        self._watcher.watch_run(run_id, cursor, callback)

    def end_watch(self, run_id: str, handler: Any) -> None:
        self._watcher.unwatch_run(run_id, handler)

    def dispose(self) -> None:
        self._watcher.close()
        self._engine.dispose()
