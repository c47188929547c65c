"""A computed triangle and the table by age that it is averaged into."""

from losscost.exhibits.evaluation import dropped_by, parts_of
from losscost.exhibits.numbering import Exhibit
from losscost.exhibits.scope import rows_in_scope
from losscost.formulas.terms import Call, Term
from losscost.reviews.calculation import Calculation
from losscost.reviews.rows import Rows

TRIANGLE = ("accident_year", "age")


def averages_of(
    calculation: Calculation, exhibits: dict[str, Exhibit], triangle: Exhibit, state: str | None
) -> Rows | None:
    keys = set(triangle.table.key_names)
    for exhibit in exhibits.values() if triangle.step and set(TRIANGLE) <= keys else ():
        is_next = exhibit.step and triangle.table in (*exhibit.step.reads, *exhibit.step.writes)
        if is_next and set(exhibit.table.key_names) == keys - {"accident_year"}:
            return rows_in_scope(calculation, exhibit.table, state)
    return None


def dropped_from(calculation: Calculation, averages: Rows) -> set[Term]:
    """The highest and lowest members that these rows' averages leave out."""
    sheet = averages.sheet
    terms = (
        sheet.term(row, column.name)
        for column in sheet.table.columns
        for row in averages.positions.tolist()
        if (row, column.name) not in sheet.given
    )
    calls = (part for term in terms if term for part in parts_of(term) if isinstance(part, Call))
    return {
        member for call in calls if call.name == "trimmed_mean" for member in dropped_by(call, calculation)
    }
