import datetime as dt

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.errors import InputError
from losscost.files.csv_output import write_csv
from losscost.files.tables import Field, read_table
from losscost.files.toml import read_toml

FIELDS = [Field("class_code", "text"), Field("amount", "number"), Field("start", "date", required=False)]


def read(tmp_path, content, fields=FIELDS):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, fields)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_below_a_title(tmp_path, encoding, end):
    text = 'A "title\n\nClass Code;AMOUNT;Note\n café ;1.234,50;"two\nlines"\n;;\n007;-0,5;\n'
    frame = read(tmp_path, text.replace("\n", end).encode(encoding))
    assert frame.to_dict("index") == {
        4: {"class_code": "café", "amount": 1234.5},
        7: {"class_code": "007", "amount": -0.5},
    }
    assert frame.attrs["ignored"] == ["Note"]
    assert frame["class_code"].dtype == object


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4.1%", 0.041),
        ("$1,234.50", 1234.5),
        ("(250)", -250),
        ("($ 1,250.00)", -1250),
        ("-$5", -5),
        ("250-", -250),
        ("1E-13", 1e-13),
        ("1.234", 1.234),
        ("1,234", 1234),
        ("1 234 567", 1234567),
        ("−3", -3),
        ("+.5", 0.5),
        (" $-   ", 0),
    ],
)
def test_spellings_of_a_number(tmp_path, text, value):
    assert read(tmp_path, f'class_code,amount\na,"{text}"\n')["amount"].tolist() == [value]


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_000", "12,34.5", "1 2", "--1", "#N/A"])
def test_what_is_not_a_number_is_named(tmp_path, text):
    with pytest.raises(InputError, match=r"table.csv, line 3, column amount: .* is not a number"):
        read(tmp_path, f'class_code,amount\na,0.5\nb,"{text}"\n')


@pytest.mark.parametrize(
    "text", ["2020-03-31", "3/31/2020", "31.03.2020", "20200331", "43921", "31-Mar-20", "3/31/20 12:00 AM"]
)
def test_spellings_of_a_date(tmp_path, text):
    frame = read(tmp_path, f"class_code,amount,start\na,,{text}\nb,1,\n")
    assert frame["start"].tolist() == ["2020-03-31", ""]
    assert np.isnan(frame["amount"].iloc[0])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("class_code,amount,start\na,1,1/2/2020\n", "line 2, column start.*day first or month first"),
        ("class_code;amount\na;1.234\n", "line 2, column amount.*decimal or as thousands"),
        ("class_code,amout\na,1\n", "no column named amount.*Should amout be amount"),
        ("class_code,amount\na,1,234\n", "line 2: 3 values under 2 headers"),
        ('class_code,amount\n"a,1\nb,2\n', "line 2: a quote is never closed"),
        ("class_code,amount,Amount\na,1,2\n", "appears 2 times"),
        ("", "is empty"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
    ],
)
def test_what_cannot_be_read_one_way_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(("total", "rows"), [(3, 2), (4, 3)])
def test_a_last_row_that_totals_the_others_is_left_out(tmp_path, total, rows):
    assert len(read(tmp_path, f"class_code,amount\na,1\nb,2\nTotal,{total}\n")) == rows


def test_a_workbook_keeps_its_row_numbers(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx", {"default_date_format": "m/d/yy"}) as book:
        book.add_worksheet("Notes").write(0, 0, "Read me")
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["class_code", "amount", "start"])
        sheet.write_row(3, 1, [10010, 1.234, dt.date(2020, 1, 2)])
    assert read_table(tmp_path / "t.xlsx", FIELDS).to_dict("index") == {
        4: {"class_code": "10010", "amount": 1.234, "start": "2020-01-02"}
    }


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.text("=+-@'a1,\"; é", min_size=1).map(str.strip), st.floats(allow_nan=False, allow_infinity=False))
def test_what_is_written_is_read_back(tmp_path_factory, text, number):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    text += "x"
    write_csv(path, ["class_code", "amount"], [[text, repr(number)]])
    assert read_table(path, FIELDS).to_numpy().tolist() == [[text, number]]


def test_a_formula_is_written_as_text_and_a_number_is_not(tmp_path):
    write_csv(tmp_path / "t.csv", ["a", "b"], [["=1+1", "-0.013"]])
    assert (tmp_path / "t.csv").read_bytes() == b"a,b\n'=1+1,-0.013\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_saved_on_windows(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes('# é\r\nname = "Café"\r\n'.encode(encoding))
    assert read_toml(tmp_path / "a.toml") == {"name": "Café"}


def test_bad_toml_names_the_line(tmp_path):
    (tmp_path / "a.toml").write_text("a = 1\nb = \u201cx\u201d\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"(?s)a.toml, line 2.*curly quotes"):
        read_toml(tmp_path / "a.toml")
