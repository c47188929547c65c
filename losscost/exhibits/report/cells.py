"""A column's cells as HTML. End tags are left out, as HTML allows, to keep a long table light."""

from html import escape

from losscost.exhibits.formats import figure_text
from losscost.exhibits.report.given import Given
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column


def printed(column: Column, value: object) -> str:
    """A figure with a true minus sign, which is as wide as a plus."""
    text = figure_text(column, value)
    return f"−{text[1:]}" if column.is_number and text.startswith("-") else text


def texts_of(rows: Rows, column: Column) -> list[str]:
    values = rows.key(column.name).tolist()
    texts = {value: printed(column, value) for value in set(values) if value == value}
    return [texts.get(value, "") for value in values]


def cell(column: Column, text: str, given: Given | None) -> str:
    looks = ["t"] if column.unit == "text" else []
    content = text if column.is_number else escape(text)
    if given:
        looks.append("i" if given.inferred else "g")
        content += f"<sup>{looks[-1]}</sup>"
        if given.computed is not None:
            content += f" <small>({escape(printed(column, given.computed))})</small>"
    return f'<td class="{" ".join(looks)}">{content}' if looks else f"<td>{content}"


def struck(html: str) -> str:
    """A cell with its figure struck out."""
    tag, _, content = html.partition(">")
    return f"{tag}><s>{content}</s>"
