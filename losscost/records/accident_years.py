"""Loss history, one accident year at a time or many in one scan. No year depends on another."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa

from losscost.records.database import open_database
from losscost.records.manifest import Book, HistoryFile, Manifest, YearHistory
from losscost.records.status import read_status, require_verified, year_signature
from losscost.records.store import Store

RECORDS_PER_SCAN = 2_000_000
"""More at once is no quicker, and takes more memory."""
BYTES_PER_RECORD = 400
_TABLES = ("occurrences", "movements")


def build_years(store: Store, years: Iterable[int] | None = None) -> list[int]:
    """Build these years, or else the stale ones, and return those built. Locks the store only to commit."""
    status = read_status(store)
    require_verified(status)
    if (book := status.manifest.book) is None:
        return []
    chosen = status.stale_years if years is None else sorted(set(years) & book.years.keys())
    most = min(RECORDS_PER_SCAN, (store.config.memory_bytes or 2**62) // BYTES_PER_RECORD)
    for group in _scans(book, chosen, most):
        _build(store, status.manifest, book, group)
    return chosen


def _scans(book: Book, years: list[int], most_records: int) -> Iterator[list[int]]:
    group: list[int] = []
    for year in years:
        if group and sum(book.years[other].records for other in (*group, year)) > most_records:
            yield group
            group = []
        group.append(year)
    if group:
        yield group


def _build(store: Store, manifest: Manifest, book: Book, years: list[int]) -> None:
    names = sorted({name for year in years for name in book.years[year].submissions})
    submissions = [manifest.submissions[name] for name in names]
    with open_database(store) as database:
        database.attach("excluded", [book.excluded])
        database.attach("moved", [book.moved])
        database.attach_records(submissions)
        database.connection.register("years", pa.table({"history_year": years}))
        database.run("history/chosen_years")
        if any(submission.checked and submission.checked.has_balances for submission in submissions):
            database.run("history/balances")
        database.run("history/coding")
        database.run("history/numbering")
        for table in _TABLES:
            database.select(f"history/{table}").create_view("history_rows")
            database.run("history/write", {"folder": str(database.scratch / table)})
        with store.writing() as latest:
            for year in years:
                # If a file landed meanwhile and changed this year, it stays stale.
                if latest.book and latest.book.years.get(year) and _same(latest.book, book, year):
                    files = {table: _add(store, database.scratch / table, year) for table in _TABLES}
                    latest.history[year] = YearHistory(signature=year_signature(book.years[year]), **files)


def _same(latest: Book, book: Book, year: int) -> bool:
    return year_signature(latest.years[year]) == year_signature(book.years[year])


def _add(store: Store, folder: Path, year: int) -> list[HistoryFile]:
    return [
        HistoryFile(**dict(store.add("history", path)), line=path.parent.name.removeprefix("line="))
        for path in sorted((folder / f"history_year={year}").glob("line=*/*"))
    ]
