"""The optional tables in the inbox that records are checked against."""

import math
from decimal import Decimal

import pyarrow as pa

from losscost.errors import InputError
from losscost.files.tables import Field, read_table
from losscost.records.inbox import Inbox, find_name
from losscost.records.layout import AMOUNTS
from losscost.records.spelling import read_word

_TOTALS = ("records", *AMOUNTS["premium"], *AMOUNTS["losses"])
_STATEMENT = {"written_premium": "premium", "paid_indemnity": "losses"}


def read_control_totals(inbox: Inbox, names: list[str]) -> tuple[dict[str, dict[str, Decimal]], list[str]]:
    """The stated totals by submission, and notes on rows that name no submission."""
    if not (path := inbox.tables.get("control_totals")):
        return {}, []
    fields = [Field("file", "text"), *(Field(name, "number", required=False) for name in _TOTALS)]
    frame = read_table(path, fields)
    if len(frame.columns) == 1:
        raise InputError(f"{path} has no totals. Add any of the columns {', '.join(_TOTALS)}.")
    totals, notes = {}, []
    for line, row in frame.to_dict("index").items():
        try:
            name = find_name(row.pop("file"), names, "a submission", lists=False)
        except InputError as error:
            notes.append(f"{path.name}, line {line}: {error}")
            continue
        totals[name] = {str(key): Decimal(repr(value)) for key, value in row.items() if not math.isnan(value)}
    return totals, notes


def read_statement(inbox: Inbox) -> pa.Table:
    """The financial statement's figures, one a row."""
    rows = []
    if path := inbox.tables.get("financial_statement"):
        keys = [Field("company", "text"), Field("line", "text"), Field("calendar_year", "integer")]
        frame = read_table(path, [*keys, *(Field(name, "number", required=False) for name in _STATEMENT)])
        if len(frame.columns) == len(keys):
            raise InputError(f"{path} has no figures. Add the column {' or '.join(_STATEMENT)}.")
        for line, row in frame.to_dict("index").items():
            if not 0 < row["calendar_year"] < 10_000:
                raise InputError(f"{path}, line {line}: calendar_year is not a year. Write one such as 2020.")
            key = (row["company"], read_word(row["line"]), int(row["calendar_year"]))
            figures = ((kind, row.get(name, math.nan)) for name, kind in _STATEMENT.items())
            rows += [(*key, kind, amount) for kind, amount in figures if not math.isnan(amount)]
    text = pa.string()
    types = {"company": text, "line": text, "calendar_year": pa.int64(), "kind": text, "amount": pa.float64()}
    return pa.Table.from_pylist([dict(zip(types, row, strict=True)) for row in rows], pa.schema(types))
