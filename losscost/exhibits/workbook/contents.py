"""The first sheet: what the review is, its headline, a link to every sheet, and how to read them."""

from losscost.exhibits.formats import excel_format, figure_text, heading, level_name
from losscost.exhibits.scope import rows_in_scope
from losscost.exhibits.workbook.figures import Figure, Figures
from losscost.exhibits.workbook.fits import CURRENT
from losscost.exhibits.workbook.page import Page, lines_in
from losscost.exhibits.workbook.plan import Plan
from losscost.exhibits.workbook.styles import LEGEND
from losscost.formulas.terms import Cell
from losscost.results.run_record import RunRecord
from losscost.reviews.common.uncertainty.tables import INTERVALS
from losscost.reviews.rows import Rows

_WIDTHS = {0: 40.0, 1: 78.0}


def plan_contents(record: RunRecord) -> Plan:
    return Plan("Contents", record.title, "", widths=dict(_WIDTHS), frozen=(0, 0))


def write_contents(
    page: Page,
    figures: Figures,
    record: RunRecord,
    state: str | None,
    sections: dict[str, list[Plan]],
    watches: dict[str, Figure],
) -> None:
    settings, plan = figures.calculation.settings, page.plan
    _band(page, "The review")
    _headline(page, figures, state)
    for label, day in (
        ("Effective", settings.effective_date),
        ("Losses valued at", settings.evaluation_date),
    ):
        _line(page, label, f"{day.day} {day:%B %Y}")
    for override in record.overrides:
        _line(page, "What-if", override)
    for check, offenders in record.failed_checks.items():
        _line(page, "Failed check", f"{check}: {'; '.join(offenders[:5])}", "bold")
    if state is None:
        _line(
            page, "States' own exhibits", f"In the folder states/: {', '.join(record.exhibit_states or ())}"
        )
    _line(page, "Made by", f"losscost {record.version}, from the review {record.review}")

    if watches:
        _band(page, "Fitted values, which only a new run changes")
    for table, watch in watches.items():
        _link(page, figures.addresses.plans[table])
        page.figure(plan.end, 1, watch, page.styles("quiet"))
        stale = {"type": "cell", "criteria": "!=", "value": f'"{CURRENT}"', "format": page.styles("alert")}
        page.worksheet.conditional_format(plan.end, 1, plan.end, 1, stale)
        plan.end += 1

    for section, plans in sections.items():
        _band(page, section)
        for member in plans:
            _link(page, member)
            _line(page, None, member.meaning.partition(". ")[0].removesuffix(".") + ".", "quiet")
    _band(page, "How to read a figure")
    for mark, meaning in LEGEND.items():
        page.text(plan.end, 0, "1.234", f"{mark} indented wrapped")
        _line(page, None, meaning, "quiet")


def _headline(page: Page, figures: Figures, state: str | None) -> None:
    summary = figures.calculation.kind.summary
    table = summary.table
    rows = rows_in_scope(figures.calculation, table, state).where(True, **summary.headline)
    for row in rows.positions.tolist() if state else ():
        place = level_name(table.keys[0], rows.sheet.data[table.keys[0].name][row])
        for name, label in ((summary.indicated, "indicated_change"), (summary.selected, "selected_change")):
            column = table.column(name)
            figure = figures.copy(Cell(table.name, row, name), column)
            page.text(page.plan.end, 0, f"{heading(label)}, {place}", "indented bold")
            page.figure(page.plan.end, 1, figure, page.styles("left bold", excel_format(column)))
            page.plan.end += 1
    if state and INTERVALS in figures.addresses.plans:
        _interval(page, rows_in_scope(figures.calculation, INTERVALS, state).where(True, **summary.headline))


def _interval(page: Page, headline: Rows) -> None:
    for low, high in headline.distinct("low_change", "high_change").dropna().to_numpy():
        low, high = (figure_text(headline.sheet.table.column("low_change"), end) for end in (low, high))
        policies = ", for monoline and package together" if "region" in headline.sheet.data else ""
        _line(page, "90% interval, as run", f"{low} to {high}{policies}")


def _link(page: Page, to: Plan) -> None:
    title = to.title.removeprefix("Exhibit ").replace(".  ", "  ")
    page.link(page.plan.end, 0, title, to.name, "indented wrapped")


def _band(page: Page, title: str) -> None:
    page.plan.end += bool(page.plan.starts)
    page.plan.starts.append(page.plan.end)
    for place in _WIDTHS:
        page.text(page.plan.end, place, "" if place else title, "band")
    page.plan.end += 1


def _line(page: Page, label: str | None, text: str, style: str = "") -> None:
    if label:
        page.text(page.plan.end, 0, label, f"indented wrapped {style}")
    page.text(page.plan.end, 1, text, f"wrapped {style}")
    page.fit(page.plan.end, [lines_in(text, _WIDTHS[1])])
    page.plan.end += 1
