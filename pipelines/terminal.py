"""What the commands print."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    from losscost.publishing.review_run import ReviewRun
    from losscost.results.run_record import Change, RunRecord

WARNINGS_SHOWN = 8


def console() -> Console:
    """Users' text is never read as markup, and a path is never broken across lines."""
    return Console(markup=False, emoji=False, highlight=False, soft_wrap=True)


def plain_table(*labels: str, figures: tuple[str, ...] = ()) -> Table:
    table = Table(*labels, box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1))
    for heading in figures:
        table.add_column(heading, justify="right")
    return table


@contextmanager
def progress(message: str) -> Iterator[None]:
    """A spinner on a terminal, and one line in a log."""
    if sys.stderr.isatty():
        with Console(stderr=True, markup=False).status(message):
            yield
    else:
        print(f"{message} ...", file=sys.stderr, flush=True)
        yield


def percent(change: float | None) -> str:
    if change is None:
        return "none"
    from losscost.methods.rounding import round_half_up

    rounded = float(round_half_up(change, 3))
    return f"{rounded:+.1%}" if rounded else "0.0%"


def shown_path(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _figures(rows: list["Change"]) -> dict[str, list[str]]:
    """The columns of a summary, by heading."""
    figures = {"indicated": [percent(row.indicated) for row in rows]}
    figures["selected"] = [percent(row.selected) for row in rows]
    found = [row.interval for row in rows]
    # General liability shows monoline changes, while its intervals are around the change for all policies.
    if any(row.interval and row.interval.indicated != row.indicated for row in rows):
        figures["multiline"] = [percent(each.indicated) if each else "" for each in found]
    if any(found):
        figures["90% interval"] = [f"{percent(i.low)} to {percent(i.high)}" if i else "" for i in found]
    return figures


def show_results(run: "ReviewRun", record: "RunRecord", *, fresh: bool) -> None:
    """The whole summary for one state, and the headline of each for several."""
    out, headlines = console(), [row for row in record.changes if row.headline]
    out.print(f"\n{run.name}: {record.title}", style="bold")
    for override in record.overrides:
        out.print(f"  with {override}")
    rows = record.changes if len(headlines) == 1 else headlines
    if rows:
        keys = list(rows[0].keys)[: None if len(headlines) == 1 else 1]
        figures = _figures(rows)
        labels = [key.replace("_", " ") for key in keys]
        if "multiline" in figures and len(keys) > 1:  # the one state goes in a heading, to fit 80 columns
            labels = [f"{rows[0].keys[keys.pop(0)]} {labels[1]}", *labels[2:]]
        table = plain_table(*labels, figures=tuple(figures))
        table.collapse_padding = "multiline" in figures
        for row, *cells in zip(rows, *figures.values(), strict=True):
            table.add_row(*(row.keys[key] for key in keys), *cells, style="bold" if row.headline else None)
        out.print(table)

    warnings = [note.text for note in record.notes if note.warning]
    for text in warnings[:WARNINGS_SHOWN]:
        out.print(f"Note: {text}", style="yellow")
    if len(warnings) > WARNINGS_SHOWN:
        out.print(f"Note: {len(warnings) - WARNINGS_SHOWN} more notes are in the report and in run.json.")
    if record.given_figures:
        out.print(
            f"{record.given_figures:,} given figures do not respond to settings: see given_figures.csv."
        )
    if run.reconciliation:
        out.print(str(run.reconciliation))
    out.print(f"{'Results are in' if fresh else 'Nothing is new. Results are in'} {shown_path(run.folder)}")
    if run.kept:
        out.print(f"They are evaluated at {record.settings['evaluation_date']}, and kept as {run.kept.name}.")
