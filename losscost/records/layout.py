"""The statistical plan: the columns of a premium record and of a loss record."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Literal

Kind = Literal["premium", "losses"]
KINDS: tuple[Kind, ...] = ("premium", "losses")
FIRST_DATE, LAST_DATE = date(1930, 1, 1), date(2099, 12, 31)
CODE_WIDTHS = {"territory": 3, "class_code": 5, "type_of_policy": 2, "cause": 2}
_DIGITS = re.compile(r"([0-9]+)(\.0+)?")


@dataclass(frozen=True)
class Column:
    name: str
    type: Literal["id", "text", "word", "code", "date", "amount", "number", "boolean"]
    """An id is text with many values. A word is one of ours. An amount is summed, so it is exact."""
    default: str | None = None
    """What a blank means. None: the column is required. "": it is optional and has no default."""


_BOTH = (
    Column("company", "text"),
    Column("policy_id", "id"),
    Column("line", "word"),
    Column("coverage", "word"),
    Column("state", "code"),
    Column("territory", "code"),
    Column("class_code", "code"),
    Column("type_of_policy", "code"),
    Column("accounting_date", "date"),
    Column("limit", "number", ""),
    Column("deductible", "number", "0"),
    Column("attachment", "number", "0"),
    Column("vehicle_age", "number", ""),
    Column("original_cost_new", "number", ""),
    Column("claims_made", "boolean", "false"),
)
COLUMNS: dict[Kind, tuple[Column, ...]] = {
    "premium": (
        *_BOTH,
        Column("effective_date", "date"),
        Column("expiration_date", "date"),
        Column("exposure", "amount"),
        Column("premium", "amount"),
        Column("amount_of_insurance", "number", ""),
        Column("rate_modification", "number", "1"),
        Column("loss_cost_multiplier", "number", "1"),
        Column("package_factor", "number", ""),
    ),
    "losses": (
        *_BOTH,
        Column("occurrence_id", "id"),
        Column("accident_date", "date"),
        Column("loss_type", "word", ""),  # a blank takes the coverage
        Column("cause", "code", ""),
        Column("paid_indemnity", "amount", "0"),
        Column("paid_alae", "amount", "0"),
        Column("reserve_indemnity", "amount", "0"),
        Column("reserve_alae", "amount", "0"),
    ),
}
AMOUNTS = {kind: [column.name for column in COLUMNS[kind] if column.type == "amount"] for kind in KINDS}


@lru_cache(2**16)
def canonical_code(column: str, code: str) -> str:
    """One spelling for a code, whether or not a spreadsheet dropped its leading zeros."""
    if found := _DIGITS.fullmatch(code):
        return found[1].lstrip("0").zfill(CODE_WIDTHS.get(column, 1))
    return "all" if code.lower() == "all" else code.upper()


def quarter_of(day: date) -> str:
    """`2020Q1`. Labels sort in time order."""
    return f"{day.year}Q{(day.month + 2) // 3}"


def quarter_end(quarter: str) -> date:
    month = int(quarter[-1]) * 3
    return date(int(quarter[:4]), month, 31 if month in (3, 12) else 30)
