import csv

import numpy as np
import pytest
import xlsxwriter

from losscost.errors import InputError
from losscost.triangles.developing import develop
from losscost.triangles.reading import read_triangles
from tests.pipelines.command_line import losscost
from tests.triangles.samples import random_triangle, sample, write_long

NAN = np.nan
SMALL = [[900, 1500, 1650], [1100, 2500, NAN], [700, NAN, NAN]]


def developed(tmp_path, triangles, *options, step=12):
    path = write_long(tmp_path / "in.csv", triangles, step)
    assert losscost("develop", path, "--out", tmp_path / "out.csv", *options).status == 0
    with (tmp_path / "out.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read(tmp_path, text):
    (tmp_path / "t.txt").write_text(text, encoding="utf-8")
    return read_triangles(tmp_path / "t.txt")


@pytest.mark.parametrize("step", [1, 3, 12])
def test_factors_by_hand(tmp_path, step):
    assert [list(row.values()) for row in developed(tmp_path, {"007": SMALL}, step=step)] == [
        ["007", str(step), "2", "2.2", ""],
        ["007", str(2 * step), "1.1", "1.1", ""],
        ["007", str(3 * step), "", "1", ""],
    ]


@pytest.mark.parametrize("average", ["volume", "simple", "best-3-of-5"])
def test_each_average_against_a_plain_loop(tmp_path, average):
    values = random_triangle(1)
    values[6, 0] = 0
    rows, factor = developed(tmp_path, {"a": values}, "--average", average), 1.0
    for age in reversed(range(8)):
        pairs = [(row[age], row[age + 1]) for row in values[: 8 - age]]
        ratios = [later / earlier for earlier, later in pairs if earlier > 0]
        if average == "best-3-of-5":
            ratios = sorted(ratios[-5:])[1:4] if len(ratios) >= 5 else ratios[-3:]
        link = sum(b for _, b in pairs) / sum(a for a, _ in pairs) if average == "volume" else np.mean(ratios)
        factor *= link
        assert float(rows[age]["link_ratio"]) == pytest.approx(link, rel=1e-13)
        assert float(rows[age]["factor_to_ultimate"]) == pytest.approx(factor, rel=1e-13)


def test_triangles_without_an_answer_get_a_note_and_the_rest_go_on(tmp_path):
    triangles = {
        "zero": np.array(SMALL) * 0,
        "late": [[0, 10, 20], [0, 5, NAN]],
        "gap": [[1, NAN, 3], [2, NAN, NAN]],
        "short": [[4, 5]],
        "one": [[4]],
        "=sound": SMALL,
    }
    rows = developed(tmp_path, triangles)
    factors = {
        name: [row["factor_to_ultimate"] for row in rows if row["company"] == name] for name in triangles
    }
    assert factors["zero"] == factors["gap"] == ["", "", "1"]
    assert (factors["late"], factors["short"], factors["one"]) == (["", "2", "1"], ["1.25", "1"], ["1"])
    assert [row["company"] for row in rows if not row["note"]] == ["'=sound"] * 3


def test_ultimates_and_what_their_errors_mean(tmp_path):
    sample("raa").to_csv(tmp_path / "raa.csv")
    shown = losscost("develop", tmp_path / "raa.csv", "--ultimates", tmp_path / "u.csv").out
    assert "213,122" in shown and "26,909" in shown and "Note" not in shown
    assert (tmp_path / "u.csv").read_text().splitlines()[-1].startswith("total,,160987,213122.2")
    assert "volume-weighted" in losscost("develop", tmp_path / "raa.csv", "--average", "simple").out
    assert losscost("develop", tmp_path / "raa.csv", "--out", tmp_path / "raa.csv").status == 2


@pytest.mark.parametrize(
    "text",
    [
        "Paid, 2021\n\n\t12\t24\t36\n2019\t900\t1,500\t1,650\n2020\t1,100\t2,500\n2021\t700\t\t\n"
        "Total\t2,700\t4,000",
        'The "book\nAY,12 months,24 months,36 months\n2019,900,"1,500","1,650"\n'
        '2020,"$1,100",2500,\n2021,700,,\n',
        "Jahr;1;2;3\n2019;900;1.500;1.650\n2020;1.100;2.500;\n2021;700;;\n;2.700;4.000;1.650\n",
        "Jahr\t1\t2\t3\n2019\t900\t1.500\t1.650\n2020\t1.100\t2.500\n2021\t700\n",
        "15\t27\t39\n2021\t700\t-\t-\n2020\t1 100\t2 500\t-\n2019\t900\t1 500\t1 650\nSource: ours\n",
        ",,,Age\n,Year,Premium,0,1,2,Ultimate\n,AY 2019,5,900,1500,1650,9\n"
        ",AY 2020,6,1100,2500,NA,9\n,AY 2021,7,700\n",
        "origin;0,25;0,5;0,75\n2019Q3;900,0;1500;1650\n2019Q4;1100;2500\n2020Q1;700\n",
    ],
)
def test_pasted_triangles(tmp_path, text):
    (triangle,) = read(tmp_path, text).triangles
    np.testing.assert_array_equal(triangle.values, SMALL)


def test_long_rows_of_totals_are_left_out(tmp_path):
    file = read(tmp_path, "Line,Accident Year,Age,Value\na,2019,12,5\na,Total,12,5\nTotal,,,5\n")
    assert [one.values.tolist() for one in file.triangles] == [[[5]]]
    assert "line 3" in file.notes[0]


def test_a_workbook_with_keys_down_the_side(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("About").write(0, 0, "Nothing here")
        sheet = book.add_worksheet()
        rows = [
            ["Title"],
            ["line", "year", 12, 24],
            ["01", 2020, 1.234, 2],
            ["", 2021, 1],
            ["02", 2020, 3, 4],
        ]
        for number, row in enumerate(rows):
            sheet.write_row(number + 2, 1, row)
    file = read_triangles(tmp_path / "t.xlsx")
    assert (file.key_names, [one.keys for one in file.triangles]) == (("line",), [("01",), ("02",)])
    np.testing.assert_array_equal(file.triangles[0].values, [[1.234, 2], [1, NAN]])


def test_a_dash_beside_blanks_is_zero_and_zeros_in_the_future_are_pointed_out(tmp_path):
    (triangle,) = read(tmp_path, "y,1,2\n2019,-,5\n2020,-,\n").triangles
    np.testing.assert_array_equal(triangle.values, [[0, 5], [0, NAN]])
    (triangle,) = read(tmp_path, "y,1,2,3\n2019,1,2,3\n2020,1,2,0\n2021,1,0,0\n").triangles
    assert "leave them blank" in " ".join(develop(triangle).notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no triangle"),
        ("2019,100,150,160\n2020,100,150\n2021,100\n", "holds no triangle"),
        ("y,2019,2020\n2019,1,2\n2020,,1\n", "holds no triangle"),
        ("accident_year,age,amount\n2019,12,1\n", "no column named value"),
        ("accident_year,age,value\n", "no values"),
        ("accident_year,age,value\n2019,12,1\n2019,12,2\n", "line 3: .* also on line 2"),
        ("accident_year,age,value\n2019,,1\n", "line 2: the age is blank"),
        ("accident_year,age,value\n2019,1,1\n2019,2,1\n2019,1e9,1\n", "the limits are"),
        ("y,12,24\n2019,1,2\n2O20,1,\n", "line 3: '2O20' is not an accident year"),
        ("y,12,24\n2019,1,2\n2020,5,\n,70,\n", "line 4: '' is not an accident year"),
        ("y,,24,36\n2019,1,2,3\n", "line 2: a value has no age above it"),
        ("y,12,24\n2019,1,x2\n", "line 2, age 24: 'x2' is not a number"),
        ("y,12,24\n2019,1,500,2,000\n", "line 2: a value has no age above it"),
    ],
)
def test_bad_files_are_refused_with_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
