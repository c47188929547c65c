"""From the text of a raw cell to its value. What cannot be read becomes a value that a rule rejects."""

from contextlib import suppress
from datetime import date
from functools import cache, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from losscost.files.cells import INVISIBLE, clean_text
from losscost.files.dates import parse_date
from losscost.files.header import name_key
from losscost.files.numbers import all_match, plain_numbers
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


@lru_cache(2**16)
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
    if mark == "." and (amounts := _plain_amounts(column)) is not None:
        return amounts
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


def _plain_amounts(column: pa.Array) -> pa.Array | None:
    """A column in which every cell is like `-1234.5`, read through floats, which is several times quicker.

    It is exact: no two decimals of up to 15 digits share a float, so the millionths that give the
    same float are the cell's own.
    """
    characters = text_bytes(column)
    if not len(characters) or column.null_count or characters.min() < ord("-") or characters.max() > ord("9"):
        return None
    try:
        floats = pc.cast(column, pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    millionths = np.rint(floats * 1e6)
    is_short = pc.max(pc.binary_length(column)).as_py() <= 15 and np.abs(floats).max() < 1e9
    if not (is_short and np.array_equal(millionths / 1e6, floats)):
        return None
    halves = np.empty((len(column), 2), np.int64)  # of a little-endian 128-bit integer
    halves[:, 0] = millionths
    halves[:, 1] = halves[:, 0] >> 63
    return pa.Array.from_buffers(MONEY, len(column), [None, pa.py_buffer(halves)])


def text_bytes(column: pa.Array) -> np.ndarray:
    """The bytes of all the cells of a text column, end to end."""
    _, offsets, data = column.buffers()
    if not len(column) or data is None:
        return np.empty(0, np.uint8)
    first, last = np.frombuffer(offsets, np.int32, len(column) + 1, 4 * column.offset)[[0, -1]]
    return np.frombuffer(data, np.uint8, last - first, first)


def read_numbers(column: pa.Array, mark: str, default: str | None) -> pa.Array:
    """Numbers that are not summed: limits, prices, factors."""
    if all_match(column, r"^(\d{1,14}(\.\d+)?)?$" if mark == "." else r"^\d{0,14}$"):
        numbers = pc.cast(pc.if_else(pc.equal(column, ""), None, column), pa.float64())
    else:
        text = pa.array([read_text(cell) or None for cell in column.to_pylist()], pa.string())
        numbers = pc.add(pc.cast(plain_numbers(text, mark), pa.float64()), 0.0)  # no negative zero
        numbers = pc.if_else(pc.fill_null(pc.less(pc.abs(numbers), 1e14), False), numbers, UNREADABLE)
        numbers = pc.if_else(pc.is_valid(text), numbers, None)
    return pc.fill_null(numbers, float(default)) if default else numbers


def read_dates(column: pa.Array, is_day_first: bool, date_format: str | None) -> pa.Array:
    if date_format is None and all_match(column, r"^(19[3-9]|20\d)\d-\d\d-\d\d$"):
        with suppress(pa.ArrowInvalid):  # such as 30 February
            return pc.cast(column, pa.date32())
    return pa.array([read_date(cell, is_day_first, date_format) for cell in column.to_pylist()], pa.date32())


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
