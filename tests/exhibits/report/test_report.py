import re
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from losscost.exhibits.report.charts import CHARTS
from losscost.reviews.calculation import Calculation
from losscost.reviews.steps import kind_named
from tests.exhibits.report.pages import HOSTILE, KINDS, Page, filed_report, hostile_report, report_of
from tests.exhibits.two_states import as_two_states
from tests.reviews.filings import REVIEWS, changed, filed, shuffled

FIGURES = {
    "auto": ["Factors to ultimate", "Severity trend", "Experience ratio by year", "by territory"],
    "gl": ["Factors to ultimate", "Severity trend", "Relativities and their", "The spread of class changes"],
    "ilf": ["Severity trend", "Fitted against empirical severity", "Limit curves"],
    "package": ["Relativities and their credibility", "Change in the package factor"],
}


@cache
def page(name):
    return Page(filed_report(name))


@pytest.mark.parametrize(
    ("name", "headline"), [("auto", "+3.7%"), ("gl", "+3.6%"), ("ilf", "+1.7%"), ("package", "−1.3%")]
)
def test_the_filed_headline_comes_first(name, headline):
    assert re.search(r"<dd>([^<]*)", filed_report(name))[1] == headline
    order = [filed_report(name).index(f'id="{part}"') for part in ("summary", "checks", "data", "selections")]
    assert order == sorted(order)
    assert "not affiliated with ISO" in page(name).text


@pytest.mark.parametrize("name", KINDS)
def test_every_result_with_rows_is_shown_with_its_step(name):
    calculation = filed(name)
    shown = {table.name for table in calculation.kind.results if len(calculation[table])}
    assert set(page(name).tables) == shown
    for table in shown:
        assert calculation.kind.step_of[table].meaning.partition("`")[0].strip() in page(name).text


@pytest.mark.parametrize("name", KINDS)
def test_the_charts_are_there_and_hold_only_numbers(name):
    assert set(CHARTS[name]) <= set(kind_named(name).tables)
    assert all(title in page(name).text for title in FIGURES[name])
    assert not re.search(r"\b(nan|inf|None)\b", filed_report(name))


@pytest.mark.parametrize("name", KINDS)
def test_the_file_is_light_and_stands_alone(name):
    links = [value for _, found in page(name).tags for key, value in found.items() if key in ("href", "src")]
    ids = {found["id"] for _, found in page(name).tags if "id" in found}
    assert [link for link in links if link != "data:," and link.removeprefix("#") not in ids] == []
    assert "url(" not in filed_report(name) and len(filed_report(name)) < 1_200_000


def test_the_printed_loss_costs_are_in_the_page():
    printed = pd.read_csv(REVIEWS / "auto" / "published" / "territory_indication.csv", dtype=str)
    headings, *rows = page("auto").tables["territory_indication"]
    column = next(place for place, words in enumerate(headings) if words.endswith("Selected loss cost"))
    shown = [(row[0], row[column]) for row in rows if len(row) > 1 and row[column]]
    wanted = printed.dropna(subset="selected_loss_cost")
    assert len(wanted) > 15
    assert set(zip(wanted["territory"], wanted["selected_loss_cost"], strict=True)) <= set(shown)


def test_a_triangle_is_laid_out_by_year_and_age():
    triangles = pd.read_csv(REVIEWS / "auto" / "experience" / "triangles.csv")
    values = triangles.query(
        "region == 'SD' and segment == 'ttt' and loss_type == 'bi' and accident_year == 2012"
    )
    first, second, third = values.sort_values("age")["value"][:3]
    headings, band, *rows = page("auto").tables["link_ratios"]
    assert headings[:3] == ["Accident year", "15", "27"] and band[0].startswith("SD · Trucks")
    assert next(row for row in rows if row[0] == "2012")[1:3] == [
        f"{second / first:.3f}",
        f"{third / second:.3f}",
    ]


def test_a_given_figure_is_marked_beside_the_computed_one():
    row = {"expense_group": "bi", "average_3_years": 1.5, "reason": "A new claims system."}
    shown = Page(report_of(changed("auto", given={"expense_factors": pd.DataFrame([row])})))
    assert shown.tables["expense_factors"][1][:2] == ["Bodily injury", "1.500g (1.076)"]
    assert "A new claims system." in shown.text


def test_only_the_column_that_a_reason_names_is_inferred():
    headings, *rows = page("gl").tables["ultimates"]
    inferred = {
        headings[place][3:] for row in rows[1:] for place, text in enumerate(row) if re.search(r"\di", text)
    }
    assert inferred == {"Developed indemnity"}


def test_copies_of_a_given_input_are_marked():
    rows = page("gl").tables["products_loss_costs"]
    given = pd.read_csv(REVIEWS / "gl" / "given" / "class_loss_costs.csv", dtype=str)
    assert {row[0] for row in rows if any(re.search(r"\dg$", text) for text in row)} == set(
        given["class_code"]
    )


def test_selections_show_their_reasons():
    assert "expense.bi factor = 1.075 The ratio has fallen every year" in page("auto").text
    assert "inferred Fewer occurrences are expected" in page("gl").text


def test_a_failed_check_is_announced_at_the_top():
    failed = {"development.factors_are_finite_and_positive": ["SD/ttt/bi/15: factor_to_ultimate is -1"]}
    text = Page(report_of(filed("auto"), failed_checks=failed)).text
    assert text.index("1 check has failed") < text.index("SD/ttt/bi/15") < text.index("What it holds")
    assert "has failed" not in page("auto").text


def test_records_that_were_left_out_are_listed():
    row = {"state": "SD", "kind": "premium", "reason": "No <class>", "records": 12.0, "amount": 3456.0}
    assert "No <class> 12 3,456" in Page(report_of(changed("auto", left_out=pd.DataFrame([row])))).text


def test_users_text_stays_text():
    shown = Page(hostile_report())
    assert (shown.count("script"), shown.count("img")) == (1, 0)
    assert shown.text.count(HOSTILE) >= 5
    assert 'class="label">&lt;b&gt;&amp;$x$</text>' in hostile_report()


def test_the_same_inputs_give_the_same_bytes():
    assert report_of(shuffled("auto")) == filed_report("auto")


def test_a_state_sees_only_itself_and_the_overview_every_headline():
    calculation = as_two_states(filed("auto"), ["ND", "SD"], "state.ND.filed.ttt.otc.change=0.5")
    failed = {"development.factors_are_finite_and_positive": ["ND/ttt/bi/15: factor_to_ultimate is -1"]}
    own, overview = (Page(report_of(calculation, state, failed_checks=failed)) for state in ("SD", None))
    assert own.tables == page("auto").tables and not re.search(r"ND[/.]", own.text)
    assert "territory_indication" not in overview.tables and "ND/ttt/bi/15" in overview.text
    assert "+3.7% to +10.3%" in overview.text
    assert overview.count("a", href="states/ND/report.html") and own.count("a", href="../../report.html")


def test_a_state_with_no_experience_still_has_a_report():
    inputs = filed("auto").inputs
    empty = {
        name: frame[:0]
        for name, frame in inputs.tables.items()
        if inputs.kind.tables[name].folder == "experience"
    }
    html = report_of(Calculation(replace(inputs, tables=inputs.tables | empty, given={})))
    assert "warnings</a>" in html and "The changes at a glance" not in html
    assert "has no indication" in html and not re.search(r"\b(nan|inf)\b", html)


def test_general_liability_strikes_out_among_the_ratios_that_it_averages():
    triangle = filed_report("gl").partition("tables/link_ratios.csv")[2].partition("</ul>")[0]
    assert "<td><s>" in triangle and "Ratio used, by age" in triangle


def test_a_triangle_strikes_out_the_highest_and_lowest_of_the_latest_five():
    ratios = filed("auto")["link_ratios"].frame()
    first = ratios[(ratios[["region", "segment", "loss_type", "age"]] == ["SD", "ttt", "bi", 15]).all(axis=1)]
    latest = sorted(first.dropna(subset="link_ratio").nlargest(5, "accident_year")["link_ratio"])
    bands = filed_report("auto").split('<tr class="band" data-codes="')
    band = next(band for band in bands if band.startswith("SD ttt bi") and "<s>" in band)
    assert sorted(re.findall(r"<th>\d{4}<td><s>([^<]*)", band)) == [f"{latest[n]:.3f}" for n in (0, -1)]
