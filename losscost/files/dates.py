"""Dates as people write them. A column has few distinct dates, so each is read once."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

_TIME = re.compile(r"[T ,:]+\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([AP]M)?\s*(Z|UTC|[-+]\d\d(:?\d\d)?)?$", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_NAME = re.compile(r"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)")
_NAME_DAY = re.compile(r"([a-z]{3,9})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +")
_SERIAL = re.compile(r"[1-7]\d{4}([.,]\d+)?")
_MONTHS = "january february march april may june july august september october november december"
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_CENTURY_PIVOT = 69  # as in strptime


def day_first(texts: Iterable[str]) -> bool | str:
    """Whether these dates put the day before the month; or, if they can be read both ways, one such date."""
    days = months = 0
    either = ""
    for text in texts:
        if found := _YEAR_LAST.fullmatch(_bare(text)):
            first, second = int(found[1]), int(found[3])
            days += second <= 12 < first <= 31
            months += first <= 12 < second <= 31
            if first != second and max(first, second) <= 12:
                either = either or text
    # A few dates in the other order are mistakes, and fail alone. Many mean that the file mixes both.
    if either and min(days, months) * 10 >= max(days, months):
        return either
    return days > months


def parse_date(text: str, is_day_first: bool = False, date_format: str | None = None) -> date | None:
    """The date, or None. With `date_format`, other spellings count only where they have one reading."""
    bare = _bare(text)
    if date_format:
        attempts = [text.strip(), bare]
        if bare.isdigit():  # a spreadsheet drops the zero from 030220
            attempts = [bare.zfill(len(date(2000, 1, 1).strftime(date_format)))]
        for attempt in attempts:
            with suppress(ValueError):
                return datetime.strptime(attempt, date_format).date()
        is_day_first = 0 <= date_format.find("%d") < date_format.find("%m")
        is_compact = date(2000, 1, 1).strftime(date_format).isdigit()
        if (bare.isdigit() and is_compact) or date_format.startswith("%y"):
            return None
    try:
        return _parse(bare, is_day_first)
    except ValueError:
        return None


def _parse(text: str, is_day_first: bool) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = found.group(1, 3, 4) if found[1] else found.group(5, 6, 7)
    elif found := _YEAR_LAST.fullmatch(text):
        month, day, year = found.group(3, 1, 4) if is_day_first else found.group(1, 3, 4)
    elif found := _DAY_NAME.fullmatch(text):
        day, month, year = found[1], _month(found[2]), found[3]
    elif found := _NAME_DAY.fullmatch(text):
        day, month, year = found[2], _month(found[1]), found[3]
    elif _SERIAL.fullmatch(text):
        return _EXCEL_DAY_ZERO + timedelta(days=int(text[:5]))
    else:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= _CENTURY_PIVOT else 2000
    return date(century + int(year), int(month), int(day))


def _month(name: str) -> str:
    return str(next((n for n, month in enumerate(_MONTHS.split(), 1) if month.startswith(name)), 0))


def _bare(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(text.split())).lower().lstrip("'"))
