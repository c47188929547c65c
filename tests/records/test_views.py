"""The views that reviews are written against."""

from datetime import date

import pandas as pd
import pytest

from losscost.project import Project
from losscost.records import History, database
from tests.records.books import load, loss, premium, submit


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    root = tmp_path_factory.mktemp("views")
    leap = {"effective_date": "2019-12-31", "expiration_date": "2020-12-31", "exposure": 366, "premium": 100}
    submit(root, "premium/a.csv", [premium(class_code="702", **leap), premium(line="auto", coverage="otc")])
    first = loss(accounting_date="2019-06-01", reserve_indemnity=300, class_code="702")
    second = {"accounting_date": "2019-07-11", "paid_indemnity": 300, "reserve_indemnity": -300}
    submit(root, "losses/a.csv", [first, first | second, loss(accounting_date="2020-07-01", limit=5000)])
    load(root)
    with History(Project(root), date(2020, 6, 30), ["gl"]) as history, pytest.MonkeyPatch.context() as patch:

        def answer(sql, parameters=None, **tables):
            history.query("triangles/premium", {"first_year": None}, {"segments": EMPTY})
            with patch.context() as inner:
                inner.setattr(database, "query_text", lambda name: sql)
                return history.query("test", parameters, tables).to_numpy().tolist()

        yield answer


EMPTY = pd.DataFrame(columns=["coverage", "class_code", "segment"])


def test_earning_by_quarter_stops_at_the_evaluation(ask):
    columns = "accident_quarter::varchar, accident_year, earned_exposure, risk_days"
    sql = f"select {columns} from earned_quarters order by 1"
    assert ask(sql) == [
        ["2019-12-31", 2020, 1, 1],
        ["2020-03-31", 2020, 91, 91],
        ["2020-06-30", 2021, 91, 91],
    ]
    assert ask("select accident_year, earned_exposure from earned_years") == [[2020, 92]]


def test_an_occurrence_as_it_stood_with_its_mean_payment_date(ask):
    sql = 'select "limit", paid_indemnity, reserve_indemnity, payment_date::varchar from occurrence_totals'
    assert ask(sql) == [[1000000, 400, 0, "2019-07-01"]]


def test_temporary_tables_last_and_each_statement_binds_its_own_parameters(ask):
    assert ask("create temp table kept as select $a as a; select a + $b from kept", {"a": 1, "b": 2}) == [[3]]
    assert ask("select a from kept") == [[1]]


def test_codes_join_whatever_their_zeros_and_come_back_as_the_manual_spells_them(ask):
    classes = pd.DataFrame({"class_code": ["0702"], "note": ["'; drop table x"]})
    sql = "select class_code, note from occurrences join classes using (class_code)"
    assert ask(sql, classes=classes) == [["0702", "'; drop table x"]]
