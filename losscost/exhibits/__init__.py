"""What people read: the workbook, the report, explanations and comparisons."""

from collections.abc import Sequence
from pathlib import Path

from losscost.exhibits.scope import has_overview
from losscost.results.run_record import RunRecord
from losscost.reviews.calculation import Calculation


def write_exhibits(calculation: Calculation, record: RunRecord, folder: Path, states: Sequence[str]) -> None:
    """One pair of files; or, for a review of several states, an overview and a pair for each of `states`."""
    if not has_overview(calculation):
        _write_pair(calculation, record, folder, calculation.settings.states[0])
        return
    _write_pair(calculation, record, folder, None)
    for state in states:
        _write_pair(calculation, record, folder / "states" / state, state)


def _write_pair(calculation: Calculation, record: RunRecord, folder: Path, state: str | None) -> None:
    # Imported here, so that `explain` and `compare` start without them.
    from losscost.exhibits.report import write_report
    from losscost.exhibits.workbook import write_workbook

    folder.mkdir(parents=True, exist_ok=True)
    write_workbook(calculation, record, folder / "exhibits.xlsx", state)
    write_report(calculation, record, folder / "report.html", state)
