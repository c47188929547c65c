"""The same records, saved in every way that people save them, are the same records."""

import gzip
import io
from datetime import date
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.errors import InputError
from losscost.files.settings import parse_settings
from losscost.project import Project
from losscost.records import delimited, mapping, readers
from losscost.records.config import Config
from losscost.records.landing import land
from losscost.records.mapping import MappedFile
from losscost.records.spelling import read_amounts
from losscost.records.store import Store

CLEAN = """\
company,policy_id,line,coverage,state,territory,class_code,type_of_policy,occurrence_id,loss_type,\
accident_date,accounting_date,paid_indemnity,limit
Café’s,P1,gl,premises,SD,001,00702,3X,C1,med_pay,2020-02-01,2020-03-31,1234.50,1000000
Café’s,P2,auto,otc,IA,101,10010,10,C2,,2020-01-13,2020-03-02,-250.00,
"""  # noqa: RUF001
HEADER, FIRST, SECOND = CLEAN.splitlines()


def respelt(text=CLEAN, **changes):
    for old, new in changes.values():
        assert old in text
        text = text.replace(old, new)
    return text


def records(root, content, config=""):
    """The typed records of one loss file, or the reason that it is refused."""
    (root / "inbox" / "losses").mkdir(parents=True)
    (root / "inbox" / "losses" / "a.csv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    (root / "losscost.toml").write_text(f'[[sources]]\nkind = "losses"\n{config}', encoding="utf-8")
    land(store := Store(Project(root)))
    ((name, submission),) = store.read().current().items()
    if submission.raw is None:
        raise InputError(submission.reason)
    mapped = MappedFile(store, name, submission.raw, store.config.source("losses", name))
    return [row for batch in mapped.batches() for row in mapped.typed(batch).to_pylist()]


def without_lines(rows):
    return [row | {"file_line": None} for row in rows]


def workbook():
    with xlsxwriter.Workbook(
        data := io.BytesIO(), {"default_date_format": "m/d/yy", "in_memory": True}
    ) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 0, HEADER.split(","))
        start = [*FIRST.split(",")[:5], 1, 702, "3X", "C1", "med_pay"]
        sheet.write_row(2, 0, [*start, date(2020, 2, 1), date(2020, 3, 31), 1234.5, 1e6])
        sheet.write_row(4, 0, [*SECOND.split(",")[:10], 43843, 20200302, -250])
    return data.getvalue()


def parquet():
    return pd.read_csv(io.StringIO(CLEAN), parse_dates=["accident_date"]).to_parquet()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return records(tmp_path_factory.mktemp("clean"), CLEAN)


def test_the_clean_file(clean):
    assert [row["paid_indemnity"] for row in clean] == [Decimal("1234.5"), Decimal(-250)]
    second = {
        "loss_type": "otc",
        "limit": None,
        "deductible": 0,
        "accident_date": date(2020, 1, 13),
        "file_line": 3,
    }
    assert clean[1].items() >= second.items()


SAVED = {
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r").rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook,
    "parquet": parquet,
    "title and total": f"A, B\n\n{HEADER}\n{FIRST}\n\n,,\n{HEADER}\n{SECOND}\nTotal{',' * 12}984.5,\n",
    "footnote": f"{CLEAN}\nPrinted on 3 April 2020\n",
    "case and spaces": respelt(
        a=("class_code", " Class Code"),
        b=("gl,premises,SD", "GL , Premises,sd"),
        c=("med_pay", "Med Pay"),
        d=("3X", "3x"),
    ),
    "zeros dropped": respelt(a=("001,00702", "1,702.0")),
    "american": respelt(
        a=("2020-02-01,2020-03-31,1234.50,1000000", '2/1/2020,3/31/2020,"$1,234.50", "1,000,000"'),
        b=("-250.00,", "(250.00),none"),
    ),
    "european": respelt(
        CLEAN.replace(",", ";"),
        a=("2020-02-01;2020-03-31;1234.50", "01.02.2020;31.03.2020;1.234,50"),
        b=("0.00", "0"),
    ),
    "trailing blank left off": respelt(a=("-250.00,", "-250")),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_form_gives_the_clean_records(tmp_path, clean, form):
    content = SAVED[form]() if callable(SAVED[form]) else SAVED[form]
    assert without_lines(records(tmp_path, content)) == without_lines(clean)


def test_fixed_width_with_implied_decimals_and_overpunch(tmp_path):
    config = """encoding = "cp037"
skip_lines = 1
constants = { company = "A", policy_id = 1, line = "auto", coverage = "otc", state = "SD", territory = 1, \
class_code = 1, type_of_policy = 10, accident_date = 2020-01-01, claims_made = true }
date_format = "%m%d%y"
[sources.layout]
occurrence_id = { start = 1, width = 2 }
accounting_date = { start = 3, width = 6 }
paid_indemnity = { start = 9, width = 7, decimals = 2 }
"""
    amounts = [
        "012345{",
        "000250}",
        "000001J",
        "      5",
        "0000700",
        "  12.50",
        "000300-",
        "       ",
        "12A4567",
    ]
    text = "HEADER\n" + "".join(f"C1030220{amount}\n" for amount in amounts)
    rows = records(tmp_path, text.encode("cp037"), config)
    paid = [row["paid_indemnity"] and float(row["paid_indemnity"]) for row in rows]
    assert paid == [1234.5, -25, -0.11, 0.05, 7, 12.5, -3, 0, None]
    assert (rows[0]["file_line"], rows[0]["accounting_date"], rows[0]["claims_made"]) == (
        2,
        date(2020, 3, 2),
        True,
    )


@pytest.mark.parametrize("block", [2**20, 300])
def test_lines_are_those_that_the_user_sees(tmp_path, monkeypatch, block):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block)
    monkeypatch.setattr(mapping, "BATCH_RECORDS", 2)
    body = [
        f'{FIRST},"two\nlines"',
        "",
        f"{SECOND},",
        f"{FIRST},a,surplus",
        "ACME,P1",
        f'{SECOND},12" pipe',
    ] * 9
    rows = records(tmp_path, "\n".join(["Title", f"{HEADER},note", *body]).replace("\n", "\r\n"))
    expected = [(3, True), (6, True), (7, False), (8, False), (9, True)]
    assert [(row["file_line"], row["is_whole"]) for row in rows] == [
        (line + 7 * n, is_whole) for n in range(9) for line, is_whole in expected
    ]


AMBIGUOUS_DATES = f"{HEADER}\n{FIRST}".replace("2020-02-01,2020-03-31", "01/02/2020,01/03/2020")
AMBIGUOUS_NUMBER = f"{HEADER}\n{FIRST}".replace(",", ";").replace("1234.50", "1.234")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (AMBIGUOUS_DATES, "'01/02/2020' can be read day first or month first. Set date_format"),
        (AMBIGUOUS_NUMBER, "'1.234' can be read as a decimal or as thousands. Set decimal"),
        (CLEAN.replace("accident_date", "acident_date"), "no column accident_date.*Is acident_date meant"),
        (CLEAN.replace("paid_indemnity", "paid"), "no column paid_indemnity or paid_alae"),
        (CLEAN.replace("limit", "STATE"), "state appears 2 times"),
        (CLEAN.replace(",P1,", ',"P1,'), "line 2: a quote is never closed"),
        (f'{HEADER}\n{FIRST[:-7]}"1\n{FIRST}\n{SECOND}"\n', "line 2: a stray quote"),
        (gzip.compress(CLEAN.encode())[:-9], "unfinished gzip"),
        (b"PAR1 cut short", "cannot be read as Parquet"),
        (b"%PDF" + bytes(range(256)), "is not text"),
        (b"", "is empty"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_one_way_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"losses/a.csv.*{message}"):
        records(tmp_path, content)


def test_a_setting_decides(tmp_path):
    assert records(tmp_path / "a", AMBIGUOUS_DATES, 'date_format = "%d/%m/%Y"')[0]["accident_date"].month == 2
    assert records(tmp_path / "b", AMBIGUOUS_NUMBER, 'decimal = ","')[0]["paid_indemnity"] == 1234


def test_too_many_columns_are_refused(tmp_path):
    with pytest.raises(InputError, match="The limit is 1,000"):
        records(tmp_path, HEADER + ",x" * readers.MOST_COLUMNS)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.decimals(-(10**11) + 1, 10**11 - 1, places=2))
def test_money_is_exact_in_every_spelling(amount):
    spellings = [f"{amount}", f" {amount:,}", f"(${-amount:,})" if amount < 0 else f"${abs(amount)}"]
    assert read_amounts(pa.array(spellings), ".", None).to_pylist() == [amount] * 3


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"columns": {"ClaimNo": "occurrence_id"}}, "ours goes on the left"),
        ({"colums": {}}, "Did you mean columns"),
        ({"date_format": "dd/mm/yyyy"}, "needs a year"),
        ({"date_format": "%Y%Y"}, "date_format"),
        ({"encoding": "rot13"}, "unknown encoding"),
        ({"constants": {"state": "SD"}, "columns": {"state": "St"}}, "Keep one"),
    ],
)
def test_a_bad_mapping_is_explained(source, message):
    with pytest.raises(InputError, match=message):
        parse_settings(Config, {"sources": [{"kind": "losses"} | source]}, "losscost.toml")
