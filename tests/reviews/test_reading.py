import re

import pytest

from losscost.errors import InputError
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_review, read_settings
from tests.reviews.filings import REVIEWS, assert_same_results, copy_project, filed


@pytest.fixture
def review(tmp_path):
    return copy_project(tmp_path, "auto") / "reviews" / "auto"


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("experience/losses.csv", ",losses,", ",loses,", "losses"),
        ("experience/losses.csv", "655713", "about 600k", "line 2.*losses.*about 600k"),
        ("experience/losses.csv", "655713", "", "line 2, column losses: the cell is empty"),
        (
            "experience/losses.csv",
            "bi,2015",
            "bi,2014",
            "line 3: the key SD/ttt/bi/2014 is repeated from line 2",
        ),
        (
            "experience/losses.csv",
            "SD,ttt",
            "SD,tt",
            "line 2, column segment: 'tt' is not known. Did you mean ttt",
        ),
        ("experience/territories.csv", ",447", ",-447", "line 2, column claims: -447 is too low"),
        (
            "experience/triangles.csv",
            "SD,ttt,bi,all,incurred_with_alae,2007,27,1369379\n",
            "",
            "2007 has no value at age 27",
        ),
        ("experience/triangles.csv", "2007,15,", "2007,12,", "line 2, column age: 12 is not one of 15, 27"),
        (
            "given/statewide_indication.csv",
            "combined_trend",
            "combined_trends",
            "Did you mean combined_trend",
        ),
        (
            "review.toml",
            "experience_years",
            "experiance_years",
            "experiance_years. Did you mean experience_years",
        ),
        (
            "review.toml",
            "severity = 0.070",
            "severty = 0.070",
            "trend.ttt.otc.severty. Did you mean severity",
        ),
        ("review.toml", "severity = 0.070", "severity = 7", "trend.ttt.otc.severity = 7"),
        ("review.toml", "factor = 1.075", "factor = true", "expense.bi.factor"),
        ("review.toml", "[0.70, 0.30]", "[0.70, 0.40]", "year_weights.full.*total 1.1"),
        ("review.toml", "2019-03-31", "2019-03-30", "evaluation_date.*last day of a month"),
        ("review.toml", 'kind = "auto"', 'kind = "atuo"', "Did you mean auto"),
    ],
)
def test_bad_input_names_the_file_and_the_place(review, file, old, new, message):
    edit(review / file, old, new)
    with pytest.raises(InputError, match=f"{re.escape(str(review / file))}.*{message}"):
        read_review(review)


def test_a_misnamed_given_table_is_refused_and_any_other_is_noted(review):
    (review / "manual" / "scratch.csv").write_text("a\n1\n")
    assert "manual/scratch.csv is not a table" in read_review(review).notes[0]
    (review / "given" / "developmnt.csv").write_text("a\n1\n")
    with pytest.raises(InputError, match=r"Did you mean development\.csv"):
        read_review(review)


def test_codes_as_a_spreadsheet_saves_them(review):
    manual = review / "manual" / "loss_costs.csv"
    text = (
        manual.read_text()
        .replace("SD,ttt", "sd, TTT ")
        .replace("100000", '"$100,000"')
        .replace("_dealers", " Dealers")
    )
    manual.write_text(text.replace("\n", "\r\n"), encoding="utf-16")
    assert_same_results(Calculation(read_review(review)), filed("auto"))


def test_overrides_reach_into_tables_and_lists():
    overrides = [
        "year_weights.full.0=0.6",
        "year_weights.full.1=0.4",
        "title=Plain text",
        "effective_date=2020-09-01",
    ]
    settings = read_settings(REVIEWS / "auto", overrides).settings
    assert (settings.year_weights.full, settings.title, settings.effective_date.month) == (
        [0.6, 0.4],
        "Plain text",
        9,
    )


@pytest.mark.parametrize(
    "override", ["title", "title.more=1", "year_weights.full.9=1", "kind=gl", "trend.ttt.bi.x=1"]
)
def test_a_bad_override_is_refused(override):
    with pytest.raises(InputError, match="--set"):
        read_settings(REVIEWS / "auto", [override])


@pytest.mark.parametrize(
    ("file", "old"), [("review.toml", "A round figure"), ("given/statewide_indication.csv", "Backed out")]
)
def test_text_in_another_code_page_is_refused_and_western_accents_are_kept(review, file, old):
    text = (review / file).read_text()
    (review / file).write_text(text.replace(old, "R\xe9\xe9valu\xe9"), encoding="cp1252")
    read_review(review)
    (review / file).write_text(
        text.replace(old, "\u041f\u0440\u0438\u0447\u0438\u043d\u0430"), encoding="cp1251"
    )
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        read_review(review)
