"""An open DuckDB session with the views of one evaluation, taking and giving small pandas frames."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from losscost.records.database import Database, explained, open_database
from losscost.records.layout import CODE_WIDTHS, canonical_code
from losscost.records.manifest import Manifest
from losscost.records.store import Store

_VIEWS = ("losses", "occurrence_totals", "premium")


class Session:
    def __init__(self, database: Database) -> None:
        self._database = database
        # A manual may write class 0702 where records have 00702. Queries see one spelling; results
        # get the manual's back.
        self._spellings: dict[str, dict[str, str]] = {column: {} for column in CODE_WIDTHS}

    def query(
        self, name: str, parameters: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
    ) -> pd.DataFrame:
        try:
            for table, frame in tables.items():
                self._database.connection.register(table, self._to_arrow(frame))
            rows = self._database.run(name, parameters)
            return pd.DataFrame() if rows is None else self._to_pandas(rows.df())
        except duckdb.Error as error:
            raise explained(error, self._database.store) from None

    def _to_arrow(self, frame: pd.DataFrame) -> pa.Table:
        columns = {}
        for name, cells in frame.items():
            if name in self._spellings:
                ours = {code: canonical_code(str(name), code) for code in cells.dropna().unique()}
                self._spellings[str(name)] |= {canonical: code for code, canonical in ours.items()}
                cells = cells.map(ours).astype(object)
            column = pa.array(cells, from_pandas=True)
            columns[str(name)] = column.cast(pa.string()) if pa.types.is_null(column.type) else column
        return pa.table(columns)

    def _to_pandas(self, frame: pd.DataFrame) -> pd.DataFrame:
        for name in frame.columns:
            if pd.api.types.is_string_dtype(frame[name].dtype):
                cells = frame[name].astype(object)
                respelt = {ours: code for ours, code in self._spellings.get(name, {}).items() if ours != code}
                frame[name] = cells.map(respelt).fillna(cells).astype(object) if respelt else cells
        return frame


@contextmanager
def open_session(
    store: Store, manifest: Manifest, evaluation_date: date, lines: list[str]
) -> Iterator[Session]:
    with open_database(store) as database:
        if manifest.book:
            database.attach("excluded", [manifest.book.excluded])
        else:
            database.run("verification/start_findings")
        premium = [submission for submission in manifest.submissions.values() if submission.kind == "premium"]
        database.attach_records(premium)
        years = manifest.history.values()
        occurrences = [file for year in years for file in year.occurrences if file.line in lines]
        movements = [file for year in years for file in year.movements if file.line in lines]
        if occurrences:
            database.attach("stored_occurrences", occurrences)
            database.attach("stored_movements", movements)
        else:
            _attach_no_losses(database)
        database.run("views/calendar", {"evaluation_date": evaluation_date, "lines": lines})
        for view in _VIEWS:
            database.run(f"views/{view}")
        yield Session(database)


def _attach_no_losses(database: Database) -> None:
    """Empty history, from the queries that build it, so that its columns are declared once."""
    for step in ("history/no_years", "history/chosen_years", "history/coding", "history/numbering"):
        database.run(step)
    for table in ("occurrences", "movements"):
        database.connection.register(f"stored_{table}", database.select(f"history/{table}").to_arrow_table())
