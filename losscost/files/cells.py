"""Text and true-or-false cells, and the marks that keep text from being a spreadsheet formula."""

import re

_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0", "falsch", "faux"), False
)
_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%?")
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'(\d+)')
GARBLED = re.compile("[\xa1-\xff]{4}")
"""No Western word has so many accents in a row: this is another alphabet's code page, read as
Windows-1252."""
RESAVE = "is not in a known encoding. Save the file as UTF-8"
INVISIBLE = " \t\r\n\xa0\u200b\ufeff\u202f\u3000"


def guarded(cell: str) -> str:
    """The cell, with an apostrophe in front if a spreadsheet would run it."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def clean_text(cell: str) -> str:
    """The cell without padding, and without the marks that keep it text in a spreadsheet."""
    cell = cell.strip(INVISIBLE)
    if cell.startswith(("'", "=")):
        if cell[0] == "'" and _FORMULA.match(cell, 1):
            return cell[1:].strip(INVISIBLE)
        if found := _KEPT_AS_TEXT.fullmatch(cell):
            return found[2] or found[1]
    return cell


def parse_boolean(cell: str) -> bool | None:
    return _BOOLEANS.get(cell.strip().lower())
