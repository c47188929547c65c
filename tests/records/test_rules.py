"""One book trips every rule. Great Expectations runs on it too, and must agree."""

import re
import runpy
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

from losscost.errors import CheckFailed, InputError
from losscost.project import Project
from losscost.records import audit
from losscost.records.audit_process import AuditProcess
from losscost.records.rules import Rule, all_rules
from losscost.records.store import Store
from tests.records.books import load, loss, premium, submit, triangles, verification_table

PREMIUM_FAULTS = {
    "R02": {"company": ""},
    "R03": {"policy_id": ""},
    "R04 R05": {"line": "marine"},
    "R05": {"coverage": "otc"},
    "R06": {"state": "ZZ"},
    "R07": {"territory": ""},
    "R08": {"class_code": "NULL"},
    "R09": {"type_of_policy": ""},
    "R10": {"accounting_date": "2019-02-30"},
    "R11": {"limit": "1M"},
    "R12": {"deductible": -500},
    "R13": {"attachment": "inf"},
    "R14": {"vehicle_age": 1.5},
    "R15": {"original_cost_new": "dear"},
    "R16": {"claims_made": "perhaps"},
    "P01": {"effective_date": "epoch"},
    "P02": {"expiration_date": "9999-12-31"},
    "P03": {"expiration_date": "2019-01-01"},
    "P04": {"exposure": "1_000"},
    "P05": {"premium": "nan"},
    "P06": {"exposure": -1},
    "P07": {"amount_of_insurance": -1},
    "P08": {"rate_modification": 0},
    "P09": {"loss_cost_multiplier": "x"},
    "P10": {"package_factor": -0.9},
}
LOSS_FAULTS = {
    "L01": {"occurrence_id": ""},
    "L02": {"accident_date": "2019"},
    "L03": {"accident_date": "2019-06-16"},
    "L04": {"loss_type": ""},
    "L05": {"paid_indemnity": "=1+1"},
    "L06": {"paid_alae": "100000000000"},
    "L07 L08": {"reserve_indemnity": "<script>", "reserve_alae": "1e99"},
}
LATER = {"accounting_date": "2019-08-01"}
WARNED = {
    "A01": [loss(occurrence_id="twice")] * 2,
    "A02": [loss(occurrence_id="dates"), loss(occurrence_id="dates", accident_date="2019-05-21", **LATER)],
    "A03": [
        loss(occurrence_id="reserve", reserve_alae=50),
        loss(occurrence_id="reserve", reserve_alae=10, accounting_date="2019-09-01"),
        loss(occurrence_id="reserve", reserve_alae=-60, **LATER),
    ],
    "A04": [loss(occurrence_id="limit", limit=150), loss(occurrence_id="limit", limit=150, **LATER)],
    "A05": [loss(occurrence_id="shared"), loss(occurrence_id="shared", policy_id="P2", **LATER)],
    "A07": [loss(occurrence_id="cancelled", policy_id="P2", accident_date="2019-07-01", **LATER)],
}
CANCELLED = {"effective_date": "2019-07-01", "exposure": -184, "premium": -368}


def quarter_of_records(make, count, day, **changes):
    keys = ({"occurrence_id": f"{day}-{n}"} if make is loss else {"policy_id": f"P{n}"} for n in range(count))
    return [make(company="Jumpy", accounting_date=day, **key, **changes) for key in keys]


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    root = tmp_path_factory.mktemp("faulty")
    path = submit(root, "premium/faults.csv", [premium(**fault) for fault in PREMIUM_FAULTS.values()])
    path.write_text(path.read_text() + "ACME,P1,gl\n")
    submit(root, "losses/faults.csv", [loss(**fault) for fault in LOSS_FAULTS.values()])
    submit(
        root, "premium/good.csv", [premium(), premium(policy_id="P2"), premium(policy_id="P2", **CANCELLED)]
    )
    for rule, rows in WARNED.items():
        submit(root, f"losses/{rule}.csv", rows)
    submit(root, "losses/A06.csv", [loss(occurrence_id="run"), loss(occurrence_id="run", paid_indemnity=7)])
    jumpy = [("2019-01-15", 200, 1), ("2019-04-15", 200, 100), ("2019-07-15", 10, 1)]
    submit(
        root,
        "premium/jumpy.csv",
        [r for d, n, x in jumpy for r in quarter_of_records(premium, n, d, premium=x)],
    )
    payments = [
        quarter_of_records(loss, n, d, paid_indemnity=x, accident_date="2019-01-01") for d, n, x in jumpy[:2]
    ]
    submit(root, "losses/jumpy.csv", payments[0] + payments[1])
    submit(root, "losses/F01.csv", [loss(occurrence_id="short")])
    submit(root, "losses/F02.csv", [loss(occurrence_id="sum"), {"company": "Total", "paid_indemnity": 101}])
    small = [loss(occurrence_id=f"small{n}") for n in range(30)]
    submit(root, "losses/F04.csv", [*small, loss(state="", paid_indemnity=-900)])
    submit(
        root, "control_totals.csv", [{"file": "F01.csv", "records": 2}, {"file": "good.csv", "premium": 1092}]
    )
    figures = {
        "company": "ACME",
        "line": "GL",
        "calendar_year": 2019,
        "written_premium": 1092,
        "paid_indemnity": 5,
    }
    submit(root, "financial_statement.csv", [figures])
    (root / "losscost.toml").write_text(
        '[[sources]]\nkind = "losses"\nfiles = "A06.csv"\namounts = "to_date"'
    )
    with pytest.raises(InputError, match=r"losses/F01.csv is refused \(F01: records 1 read, 2 stated"):
        load(root, with_gx=True)
    return root


@pytest.mark.parametrize(("kind", "faults"), [("premium", PREMIUM_FAULTS), ("losses", LOSS_FAULTS)])
def test_a_record_is_quarantined_with_every_rule_that_it_breaks(faulty, kind, faults):
    rejected = verification_table(faulty, "rejected").query("file == @kind + '/faults.csv'", engine="python")
    for line, (rules, fault) in enumerate(faults.items(), 2):
        rows = rejected[rejected["line"] == str(line)]
        assert " ".join(rows["rule"]) == rules
        assert {str(value).replace("=", "'=") for value in fault.values()} & {
            *rows["value"]
        } or rules == "P06"


def test_rules_across_records_warn_of_the_later_record(faulty):
    warnings = verification_table(faulty, "warnings")
    found = {(row.rule, row.file, row.line) for row in warnings.itertuples() if row.rule[0] == "A"}
    expected = {(rule, f"losses/{rule}.csv", str(len(rows) + 1)) for rule, rows in WARNED.items()}
    assert found == expected | {("A06", "losses/A06.csv", "2")}


def test_every_rule_is_tripped(faulty):
    manifest = Store(Project(faulty)).read()
    reasons = " ".join(submission.reason for submission in manifest.current().values())
    tripped = {*manifest.verification.offenders, *re.findall(r"\((F\d\d):", reasons)}
    assert all_rules().keys() - tripped == {"F05"}  # it needs two runs: see test_submissions.py
    assert manifest.verification.offenders["S04"] == 1
    assert "all 8" in manifest.verification.audit and "agreed" in manifest.verification.audit


def test_read_is_accepted_plus_rejected(faulty):
    summary = verification_table(faulty, "summary").set_index("file")
    for row in summary.itertuples():
        assert int(row.records) == int(row.accepted) + int(row.rejected)
        assert Decimal(row.dollars) == Decimal(row.accepted_dollars) + Decimal(row.rejected_dollars)
    assert summary.loc["losses/F04.csv"].tolist() == [
        "losses",
        "held",
        "31",
        "30",
        "1",
        "2100.00",
        "3000.00",
        "-900.00",
    ]


def test_nothing_can_be_read_while_a_file_is_stopped(faulty):
    with pytest.raises(InputError, match="is refused"):
        triangles(faulty)


def test_the_report_is_self_contained_and_keeps_text_as_text(faulty):
    page = (faulty / "results" / "verification" / "report.html").read_text("utf-8")
    assert "&lt;script&gt;" in page and "<script" not in page and "http" not in page
    assert "Jumpy" in page and all_rules()["A03"].message in page


def test_a_setting_makes_a_warning_reject(tmp_path):
    rows = [loss(), loss(), loss(occurrence_id="C2", paid_indemnity=7)]
    submit(tmp_path, "losses/a.csv", rows)
    (tmp_path / "losscost.toml").write_text('[verification]\nreject = ["A01"]')
    with pytest.raises(CheckFailed, match="F03: 1 of 3 records"):
        load(tmp_path)
    (tmp_path / "losscost.toml").write_text('[verification]\nreject = ["A01"]\ntolerance = 0.5')
    load(tmp_path)
    assert verification_table(tmp_path, "rejected")[["line", "rule"]].to_numpy().tolist() == [["3", "A01"]]
    assert verification_table(tmp_path, "summary").loc[0, "accepted_dollars"] == "107.00"
    assert triangles(tmp_path)["paid_indemnity"].max() == 107


@pytest.mark.parametrize("frame", [{"copy_number": [1, 2], "broken": [0, 0]}, {"other": [1], "broken": [0]}])
def test_gx_disagreeing_or_failing_to_run_fails_the_check(frame):
    with pytest.raises(CheckFailed, match="disagree on rule A01"):
        audit._compare(audit.open_context().data_sources.add_pandas("test"), "repeats", pd.DataFrame(frame))


@pytest.mark.slow
def test_above_the_budget_gx_takes_a_sample(tmp_path, monkeypatch):
    monkeypatch.setattr(audit, "RECORD_BUDGET", 20)
    submit(
        tmp_path, "losses/a.csv", [loss(occurrence_id=n, state="SD" if n % 50 else "") for n in range(200)]
    )
    assert "14 of the 200 new records" in load(tmp_path, with_gx=True).verification.audit


def test_an_expectation_without_a_sql_form_is_refused():
    expectation = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "a", "mostly": 0.9}}
    with pytest.raises(NotImplementedError, match="mostly"):
        _ = Rule("X01", "record", "record", "a", "", expectation).violation


def test_the_page_of_rules_is_current():
    docs = Path(__file__).parents[2] / "docs"
    page = runpy.run_path(str(docs / "reference" / "rules.py"))["page"]()
    assert (docs / "rules.md").read_text("utf-8") == page, "run `make docs`"


@pytest.mark.slow
@pytest.mark.parametrize("broken", [[0, 1], [0, 0]])
def test_gx_in_another_process_agrees_only_with_the_right_verdicts(broken):
    judged = {"repeats": pa.table({"copy_number": [1, 2], "broken": broken})}
    assert AuditProcess().agrees(judged) == (broken == [0, 1])
