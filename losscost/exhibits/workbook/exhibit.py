"""Writing a planned sheet's figures, and an exhibit's footnotes."""

from losscost.exhibits.formats import excel_format, heading
from losscost.exhibits.numbering import Exhibit
from losscost.exhibits.workbook.figures import Figures
from losscost.exhibits.workbook.footnotes import footnote
from losscost.exhibits.workbook.page import Page
from losscost.exhibits.workbook.styles import LEGEND
from losscost.formulas.terms import Cell
from losscost.results.run_record import RunRecord


def write_exhibit(page: Page, exhibit: Exhibit, figures: Figures, record: RunRecord) -> None:
    plan, name, marks = page.plan, exhibit.table.name, set()
    averaged = {cell for cell in figures.averaged if isinstance(cell, Cell) and cell.table == name}
    for column in plan.columns:
        places, number_format = plan.places[column.name], excel_format(column)
        side = "" if column.is_number else "indented" if column.unit == "text" else "right"
        found = figures.columns[name, column.name].figures
        for row, figure in found.items():
            words: list[str] = [figure.mark]
            if averaged and (cell := Cell(name, row, column.name)) in averaged:
                words.insert(figure.mark != "given", figures.averaged[cell])
            marks.update(words)
            total = "total" if places[row][0] in plan.totals else ""
            page.figure(*places[row], figure, page.styles(" ".join([*words, side, total]), number_format))
        for row in places.keys() - found.keys():
            if places[row][0] in plan.totals:
                page.text(*places[row], "", "total")
    write_copies(page, figures)

    plan.end += 1
    plan.starts.append(plan.end)
    page.paragraph("Notes", "caption ruled")
    page.paragraph(exhibit.step.meaning.replace("`", "") if exhibit.step else _source(exhibit, record))
    for number, column in enumerate(plan.columns, 1):
        page.paragraph(f"({number}) {heading(column.name)}. {footnote(name, column, figures)}")
    for mark in (mark for mark in LEGEND if mark in marks - {"computed", "input"}):
        page.text(plan.end, 0, "1.234", f"{mark} left wrapped")
        page.paragraph(LEGEND[mark], "quiet", first_column=1)


def write_copies(page: Page, figures: Figures) -> None:
    for row, place, cell, column, words in page.plan.copies:
        figure = figures.copy(cell, column)
        page.figure(row, place, figure, page.styles(f"{figure.mark} right {words}", excel_format(column)))


def _source(exhibit: Exhibit, record: RunRecord) -> str:
    table = exhibit.table
    if table.link:
        return f"Taken from the review that {table.link.setting} names."
    if table.path in record.inputs or "records" not in record.inputs:
        return f"Read from {table.path}."
    return "Built from the verified premium and loss records."
