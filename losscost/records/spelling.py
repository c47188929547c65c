"""From the text of a raw cell to its value. What cannot be read becomes a value that a rule rejects."""

import re
from datetime import date
from functools import cache, lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from losscost.files.cells import INVISIBLE, clean_text
from losscost.files.dates import parse_date
from losscost.files.header import name_key
from losscost.files.numbers import plain_numbers
from losscost.records.layout import FIRST_DATE, LAST_DATE
from losscost.records.rules import all_rules

MONEY = pa.decimal128(18, 6)
LARGEST_AMOUNT = 1e11
NULLS = ("", "NULL", "null", "Null", "\\N")
UNREADABLE = -1.0
"""An optional number may be null, so an unreadable one becomes negative, which no such column allows."""
_EXACT = r"^-?\d{1,11}(\.\d{1,6})?$"
_OVERPUNCH = {
    mark: (sign, str(digit))
    for sign, marks in (("", "{ABCDEFGHI"), ("-", "}JKLMNOPQR"), ("-", "pqrstuvwxy"))
    for digit, mark in enumerate(marks)
}


def read_text(cell: str) -> str:
    text = clean_text(cell)
    return "" if text in NULLS else text


@lru_cache(2**17)
def read_date(cell: str, is_day_first: bool, date_format: str | None) -> date | None:
    day = parse_date(clean_text(cell), is_day_first, date_format)
    return day if day and FIRST_DATE <= day <= LAST_DATE else None


def read_word(text: str) -> str:
    """`Med Pay`, `MEDPAY` and `med-pay` are `med_pay`."""
    return _vocabulary().get(name_key(text), text.lower())


@cache
def _vocabulary() -> dict[str, str]:
    sets = (rule.expectation["kwargs"].get("value_set", ()) for rule in all_rules().values())
    words = {word for values in sets for value in values for word in str(value).split("/")}
    return {name_key(word): word for word in words if word.islower()}


def read_ids(column: pa.Array) -> pa.Array:
    text = pc.utf8_trim(column, INVISIBLE)
    if pc.any(pc.or_(pc.starts_with(text, "="), pc.starts_with(text, "'"))).as_py():
        text = pa.array([clean_text(cell) for cell in text.to_pylist()], pa.string())
    blank = pc.is_in(text, pa.array(NULLS))
    return pc.if_else(blank, None, text) if pc.any(blank).as_py() else text


def read_amounts(column: pa.Array, mark: str, default: str | None) -> pa.Array:
    """Exact decimals. Only the cells that are not already plain take the long way."""
    odd = pc.invert(pc.match_substring_regex(column, _EXACT if mark == "." else r"^-?\d{1,11}$"))
    if not pc.any(odd).as_py():
        return pc.cast(column, MONEY)
    distinct = pc.dictionary_encode(pc.filter(column, odd))
    text = pc.utf8_trim(distinct.dictionary, INVISIBLE)
    text = plain_numbers(pc.if_else(pc.is_in(text, pa.array(NULLS)), default or "", text), mark)
    exact = pc.match_substring_regex(text, _EXACT)
    # More than six decimals, or an exponent, is a program's floating point.
    floats = pc.cast(pc.if_else(exact, None, text), pa.float64())
    floats = pc.if_else(pc.less(pc.abs(floats), LARGEST_AMOUNT), floats, None)
    amounts = pc.coalesce(pc.cast(pc.if_else(exact, text, None), MONEY), pc.cast(floats, MONEY))
    plain = pc.cast(pc.if_else(odd, "0", column), MONEY)
    return pc.replace_with_mask(plain, odd, amounts.take(distinct.indices))


def read_numbers(texts: list[str], mark: str) -> list[float | None]:
    plain: list[str | None] = list(texts)
    if not all(re.fullmatch("[0-9]*", text) for text in texts):
        plain = plain_numbers(pa.array(texts, pa.string()), mark).to_pylist()
    numbers = (float(text) if text else UNREADABLE for text in plain)
    return [
        None if not text else number + 0.0 if abs(number) < 1e15 else UNREADABLE
        for text, number in zip(texts, numbers, strict=True)
    ]


def unpunched(column: pa.Array, decimals: int) -> pa.Array:
    """Fixed-width numbers in plain spelling: `0012345}` with two implied decimals is `-001234.50`."""
    text = pc.utf8_trim_whitespace(column)
    last = pc.index_in(pc.utf8_slice_codeunits(text, -1), pa.array(list(_OVERPUNCH)))
    signs, digits = (pa.array(part).take(last) for part in zip(*_OVERPUNCH.values(), strict=True))
    punched = pc.binary_join_element_wise(signs, pc.utf8_slice_codeunits(text, 0, -1), digits, "")
    text = pc.if_else(pc.match_substring_regex(text, r"^\d*[{}A-Rp-y]$"), punched, text)
    if decimals:
        text = pc.replace_substring_regex(text, r"^([-+]?) *(\d+)([-+]?)$", rf"\1\3{'0' * decimals}\2#")
        text = pc.replace_substring_regex(text, rf"^([-+]?)0*(\d+)(\d{{{decimals}}})#$", r"\1\2.\3")
    return pc.replace_substring_regex(text, r"^(\d+)\+$", r"\1")
