"""The workbook's look. A style is a few of these words, and perhaps a number format."""

from typing import Any

from xlsxwriter import Workbook

NAVY, GREY, RULE, BLUE = "#1F3A5F", "#5F6B7A", "#B8C2CE", "#0B4FD0"
FONT = {"font_name": "Arial", "font_size": 10}
LINE_HEIGHT = 13.5

_WORDS: dict[str, dict[str, Any]] = {
    "cover": {"bold": True, "font_size": 15, "font_color": NAVY},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "quiet": {"font_color": GREY},
    "head": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True},
    "band": {"bold": True, "font_color": NAVY, "bg_color": "#E4EAF2"},
    "caption": {"bold": True, "font_color": GREY},
    "ruled": {"top": 1, "top_color": RULE},
    "lined": {"bottom": 4, "bottom_color": RULE},
    "total": {"bold": True, "top": 1, "top_color": RULE},
    "bold": {"bold": True},
    "key": {"align": "left"},
    "repeated": {"align": "left", "font_color": "#9AA5B1"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indented": {"align": "left", "indent": 1},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "alert": {"bold": True, "font_color": "#A33A2E", "bg_color": "#FBE3E0"},
    "link": {"font_color": BLUE, "underline": 1},
    "computed": {},
    "input": {"font_color": BLUE},
    "given": {"font_color": BLUE, "bg_color": "#FCE4C8", "italic": True},
    "stated": {"font_color": "#7030A0", "italic": True},
    "outside": {"font_color": GREY, "italic": True},
    "selection": {"font_color": BLUE, "bg_color": "#FFF9D6", "border": 1, "border_color": RULE},
    "kept": {"bg_color": "#E8F2E3"},
    "dropped": {"bg_color": "#E8F2E3", "font_strikeout": True, "font_color": "#A33A2E"},
    "referred": {"bg_color": "#EDEDED", "italic": True},
}
LEGEND = {
    "computed": "A formula, which follows any change.",
    "selection": "A selection that formulas use. Type over it, or fill it in if it is empty.",
    "input": "Experience, the current manual or external data.",
    "given": "A given figure, which stands over a formula and does not respond to settings.",
    "stated": "A value that no formula gives, such as an iterative fit. Only a new run changes it.",
    "outside": "A value computed from rows that are not in this workbook, such as another state's.",
    "kept": "Enters an average without the highest and the lowest.",
    "dropped": "Dropped from that average as the highest or the lowest, when the review was run.",
}


class Styles:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._formats: dict[tuple[str, str], Any] = {}

    def __call__(self, words: str, number_format: str = "General") -> Any:
        if (words, number_format) not in self._formats:
            properties = {name: value for word in words.split() for name, value in _WORDS[word].items()}
            self._formats[words, number_format] = self._book.add_format(
                {**properties, "num_format": number_format}
            )
        return self._formats[words, number_format]
