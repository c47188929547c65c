"""`report.html`: one self-contained page for a state, or the overview of a review of many."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from losscost.exhibits.report import background
from losscost.exhibits.report.given import given_groups
from losscost.exhibits.report.grids import MOST_ROWS, PRINTED_ROWS
from losscost.exhibits.report.parts import parts_of
from losscost.exhibits.report.summary import summary_of
from losscost.exhibits.report.view import View
from losscost.exhibits.scope import scope_name
from losscost.results.run_record import RunRecord
from losscost.reviews.calculation import Calculation, checks_of


def write_report(calculation: Calculation, record: RunRecord, path: Path, state: str | None) -> None:
    """The report of one state, or with None the overview."""
    view = View(calculation, record, state)
    page = _templates().get_template("page.html")
    text = page.render(
        record=record,
        state=state,
        scope=scope_name(calculation, state),
        summary=summary_of(view),
        checks=len(checks_of(calculation.kind)),
        failures=background.failed_checks(view),
        notes=background.notes_of(view),
        data=background.data_used(view),
        left_out=background.left_out(view),
        selections=background.selections(view),
        settings=background.all_settings(view),
        given=given_groups(view),
        parts=parts_of(view),
    )
    path.write_bytes(text.encode())


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals.update(printed_rows=PRINTED_ROWS, most_rows=MOST_ROWS)
    return templates
