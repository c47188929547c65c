"""Numbers as people write them, a column at a time."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

PLAIN = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$"
_CURRENCY = r"(?i)US\$|USD|\$"
_SPACE = r"[\s\x{a0}\x{202f}\x{2009}]"
_GROUPED = {
    ".": r"^-?[1-9]\d{0,2}((,\d{2,3})*,\d{3})(\.\d*)?$",
    ",": r"^-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$",
}
_EITHER = r"^-?[1-9]\d{0,2}[.,]\d{3}$"


@dataclass
class DecimalEvidence:
    """What a file's numbers say about its decimal mark. `1.234` and `1,234` say nothing."""

    point: int = 0
    comma: int = 0
    either_point: str | None = None
    either_comma: str | None = None

    def add(self, column: pa.Array) -> None:
        text = pc.replace_substring_regex(_undressed(column), "%$", "")
        either = pc.match_substring_regex(text, _EITHER)
        sure = pc.filter(text, pc.invert(either))
        self.point += _count(sure, rf"^-?\d*\.\d+([eE][-+]?\d+)?$|{_GROUPED['.']}")
        self.comma += _count(sure, rf"^-?\d*,\d+([eE][-+]?\d+)?$|{_GROUPED[',']}")
        unsure = pc.filter(column, either)
        self.point += _count(unsure, r"\$.*,")
        self.either_point = self.either_point or _first(unsure, ".")
        self.either_comma = self.either_comma or _first(unsure, ",")

    def mark(self, separator: str) -> str | None:
        """The decimal mark, or None when the file can be read two ways."""
        if self.point or self.comma:
            return "," if self.comma > self.point else "."
        if separator == ";" and self.either_point:
            return None
        return None if separator != "," and self.either_comma else "."

    @property
    def example(self) -> str:
        return self.either_comma or self.either_point or ""


def decimal_evidence(columns: Iterable[pa.Array]) -> DecimalEvidence:
    evidence = DecimalEvidence()
    for column in columns:
        evidence.add(column)
    return evidence


def all_match(column: pa.Array, pattern: str) -> bool:
    return pc.all(pc.match_substring_regex(column, pattern)).as_py() is not False


def plain_numbers(column: pa.Array, mark: str) -> pa.Array:
    """Each number spelt as a program would (`($1,234.50)` is `-1234.50`); null where it is not one."""
    text = _undressed(column)
    percent = pc.ends_with(text, "%")
    text = pc.replace_substring_regex(text, "%$", "")
    group = "," if mark == "." else "."
    grouped = pc.match_substring_regex(text, _GROUPED[mark])
    stray = pc.and_(pc.match_substring(text, group), pc.invert(grouped))
    text = pc.replace_substring(pc.replace_substring(text, group, ""), ",", ".")
    # An exponent divides by 100 exactly, where floating point would make 4.1% into 0.040999...
    text = pc.if_else(percent, pc.replace_substring_regex(text, r"^(.+)$", r"\1e-2"), text)
    return pc.if_else(pc.and_(pc.match_substring_regex(text, PLAIN), pc.invert(stray)), text, None)


def _undressed(column: pa.Array) -> pa.Array:
    """Without currency signs and spaces, and with a negative sign in front."""
    text = column
    for pattern, replacement in (
        (r"[\x{2212}\x{2013}]", "-"),
        (rf"^{_SPACE}*\${_SPACE}*-{_SPACE}*$", "0"),  # zero in a spreadsheet's accounting format
        (rf"(\d)(?:{_SPACE}|['\x{{2019}}])(\d{{3}})\b", r"\1\2"),
        (rf"(\d)(?:{_SPACE}|['\x{{2019}}])(\d{{3}})\b", r"\1\2"),
        (rf"{_SPACE}*(?:{_CURRENCY}){_SPACE}*", ""),
        (rf"^{_SPACE}*'?\+?|{_SPACE}+$", ""),
        (rf"{_SPACE}*([-()%]){_SPACE}*", r"\1"),
        (r"^\((.*)\)(%?)$", r"-\1\2"),
        (rf"^(.*\d)(?:-|{_SPACE}*CR)$", r"-\1"),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text


def _count(column: pa.Array, pattern: str) -> int:
    return int(pc.sum(pc.match_substring_regex(column, pattern)).as_py() or 0)


def _first(column: pa.Array, mark: str) -> str | None:
    found = pc.filter(column, pc.match_substring(column, mark))
    return str(found[0].as_py()) if len(found) else None
