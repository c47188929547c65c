"""Text on its way into a cell."""

import re
from functools import lru_cache

from losscost.exhibits.formats import level_name
from losscost.reviews.tables import Column

_CODE = Column("code", "code", "")
_FLAGS = {"true": "Yes", "false": "No"}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
LONGEST_TEXT = 32_000


def clean(text: str) -> str:
    text = _UNPRINTABLE.sub("\ufffd", text[:LONGEST_TEXT].replace("\r\n", "\n"))
    # XlsxWriter would take this for the XML of a rich string.
    return f"{text} " if text.endswith("</r>") else text


@lru_cache(maxsize=4096)
def shown_code(text: str) -> str:
    """A code or a flag in words. Cells and the formulas that test them must spell it alike."""
    return clean(_FLAGS.get(text) or level_name(_CODE, text))
