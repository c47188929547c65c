"""The records as they stood at an evaluation date, for SQL to query. sql/README.md describes the views."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import ExitStack
from datetime import date
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from losscost.errors import CheckFailed, InputError
from losscost.project import Project
from losscost.records.layout import quarter_end, quarter_of
from losscost.records.manifest import Manifest, digest
from losscost.records.queries import logic_digest
from losscost.records.status import read_status, require_verified
from losscost.records.store import Store

if TYPE_CHECKING:
    import pandas as pd

    from losscost.records.session import Session


class History:
    """Use it in a `with` block: temporary tables last until the block ends.

    Opening one is cheap, and fails while any file is refused, held or not yet verified. `lines` narrows the
    views and the fingerprint to some of `gl`, `auto` and `property`.
    """

    def __init__(self, project: Project, evaluation_date: date, lines: Collection[str] | None = None) -> None:
        if evaluation_date != (end := quarter_end(quarter_of(evaluation_date))):
            raise InputError(
                f"evaluation_date = {evaluation_date} is not the last day of a quarter, and records are "
                f"evaluated by quarter. Use a date such as {end}."
            )
        self.evaluation_date = evaluation_date
        self._store = Store(project)
        self._manifest = _ready(self._store)
        booked = self._manifest.book.quarters if self._manifest.book else {}
        last = quarter_of(evaluation_date)
        self._digests = {
            (line, quarter): records
            for line, quarters in booked.items()
            for quarter, records in quarters.items()
            if quarter <= last and (lines is None or line in lines)
        }
        self._resources = ExitStack()
        self._session: Session | None = None

    @property
    def has_records(self) -> bool:
        """Whether any record of these lines was booked by the evaluation date."""
        return bool(self._digests)

    @property
    def last_quarter(self) -> date | None:
        """The end of the latest quarter, up to the evaluation, in which any of these records was booked."""
        return max((quarter_end(quarter) for _, quarter in self._digests), default=None)

    @property
    def fingerprint(self) -> str:
        """Changes only with the records of these lines booked by the evaluation date, or with a release."""
        return digest(self.evaluation_date, sorted(self._digests.items()), logic_digest("history", "views"))

    @property
    def latest_accident_year(self) -> int:
        """The year that is 15 months old at the evaluation date."""
        return self.evaluation_date.year - (self.evaluation_date.month == 3)

    def query(
        self,
        name: str,
        parameters: Mapping[str, Any] | None = None,
        tables: Mapping[str, pd.DataFrame] | None = None,
    ) -> pd.DataFrame:
        """Run sql/<name>.sql, such as `triangles/losses`, and return the rows of its last statement.

        `tables` are small frames that this query and later ones may name.
        """
        if self._session is None:
            from losscost.records.session import open_session

            lines = sorted({line for line, _ in self._digests})
            opened = open_session(self._store, self._manifest, self.evaluation_date, lines)
            self._session = self._resources.enter_context(opened)
        return self._session.query(name, parameters or {}, tables or {})

    def close(self) -> None:
        self._session = None
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


def latest_quarter(project: Project, today: date | None = None) -> date | None:
    """The end of the latest accounting quarter that has records and has closed."""
    book = _ready(Store(project)).book
    ends = (
        quarter_end(quarter) for quarters in (book.quarters.values() if book else ()) for quarter in quarters
    )
    return max((end for end in ends if end < (today or date.today())), default=None)


def _ready(store: Store) -> Manifest:
    status = read_status(store)
    require_verified(status)
    if status.stale_years:
        raise CheckFailed(
            f"The history of accident year {', '.join(map(str, status.stale_years))} is out of date. "
            "Run `losscost run`, or the job build_history."
        )
    return status.manifest
