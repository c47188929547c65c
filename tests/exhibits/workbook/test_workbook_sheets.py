"""What a reader of the workbook sees."""

import openpyxl
import pandas as pd
import pytest

from losscost.exhibits import workbook as writer
from tests.exhibits.workbook.spreadsheet import Spreadsheet
from tests.reviews.filings import changed, figure, filed, shuffled


@pytest.fixture(scope="module")
def auto(tmp_path_factory):
    return Spreadsheet(filed("auto"), tmp_path_factory.mktemp("auto") / "auto.xlsx")


@pytest.fixture(scope="module")
def seen(auto):
    return openpyxl.load_workbook(auto.path, data_only=True)


def rows_of(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]


def test_the_contents_link_to_every_sheet(seen):
    links = {cell.hyperlink.location for cell in seen["Contents"]["A"] if cell.hyperlink}
    assert links == {f"'{name}'!A1" for name in seen.sheetnames[1:]}
    assert seen.sheetnames[:3] == ["Contents", "A-1 Change summary", "Selections"]
    assert all(sheet.freeze_panes and sheet.print_area for sheet in seen.worksheets[1:])


def test_a_triangle_marks_the_ratios_that_its_average_drops(auto, seen):
    keys = {"region": "SD", "segment": "ttt", "loss_type": "bi", "age": 15}
    places = [auto.at("link_ratios", "link_ratio", accident_year=year, **keys) for year in range(2013, 2018)]
    cells = [seen[sheet].cell(row, column) for sheet, row, column in places]
    assert [cell.offset(column=-1).value for cell in cells] == ["2013", "2014", "2015", "2016", "2017"]
    ratios = sorted(cell.value for cell in cells)
    assert sorted(cell.value for cell in cells if cell.font.strike) == [ratios[0], ratios[-1]]


def test_footnotes_give_the_formula_in_column_numbers(auto, seen):
    notes = [
        row[0] for row in rows_of(seen[auto.addresses.plans["statewide_indication"].name]) if len(row) == 1
    ]
    assert any(note.endswith("= round((7) × (3) + (1 - (7)) × (6), 3)") for note in notes)
    assert any("only a new run changes: years from prior_effective_date" in note for note in notes)


def test_selections_have_their_reasons_and_given_figures_their_indication(seen):
    rows = {row[0]: row[1:] for row in rows_of(seen["Selections"]) if row}
    assert rows["expense.bi.factor"][0] == 1.075
    assert rows["expense.bi.factor"][-1].startswith("The ratio has fallen")
    assert list(rows).index("effective_date") > list(rows).index(
        "Settings that take effect only in a new run"
    )
    (trend,) = (row for row in rows_of(seen["Given figures"]) if "Combined trend" in row)
    assert trend[3:5] == [0.046, 0.048]


def test_a_manual_page_is_one_territory(seen):
    rows = list(seen["Manual pages"].iter_rows(values_only=True))
    top = [row[0] for row in rows].index("Territory: 104")
    page = {row[0]: dict(zip(rows[top + 1], row, strict=True)) for row in rows[top + 2 : top + 9]}
    keys = {"vehicle_class": "van_pools", "coverage": "collision", "territory": "104"}
    assert page["Van pools"]["Collision"] == figure(filed("auto"), "loss_costs", "selected_loss_cost", **keys)


def test_the_same_inputs_give_the_same_bytes(auto, tmp_path):
    assert Spreadsheet(shuffled("auto"), tmp_path / "again.xlsx").path.read_bytes() == auto.path.read_bytes()


@pytest.mark.parametrize("text", ["=1+1", "<r><script></r>", "https://example.com", "{=A1} &P \x07 _x0041_"])
def test_users_text_stays_text(text, tmp_path):
    given = pd.DataFrame([{"expense_group": "bi", "selected_factor": 1.2, "reason": text}])
    quoted = '"' + text.replace("\x07", "\\u0007") + '"'
    calculation = changed(
        "auto", f"title={quoted}", f"expense.pd.reason={quoted}", given={"expense_factors": given}
    )
    book = openpyxl.load_workbook(Spreadsheet(calculation, tmp_path / "text.xlsx").path, read_only=True)
    for name in ("Contents", "Selections", "Given figures"):
        cells = [c for row in book[name].iter_rows() for c in row if str(c.value).startswith(text[:4])]
        assert {cell.data_type for cell in cells} == {"s"}
        assert any(cell.value.strip()[:9] == text[:9] for cell in cells)


def test_a_table_that_is_too_long_enters_as_values_and_the_exhibit_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "MOST_ROWS", 700)
    book = Spreadsheet(filed("auto"), tmp_path / "short.xlsx")
    assert "triangles" not in book.addresses.plans
    assert book.differences(book.recalculated()) == []
    seen = openpyxl.load_workbook(book.path, read_only=True)
    assert "experience/triangles.csv" in str(rows_of(seen["Notes"]))
    assert "enter as values" in str(rows_of(seen["C-1 Link ratios"]))
