"""The four filings' workbooks, calculated by another engine from their formulas alone."""

import re
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest

from losscost.exhibits.workbook.fits import CURRENT, STALE
from tests.exhibits.workbook.spreadsheet import Spreadsheet
from tests.reviews.filings import changed, figure, filed, filed_inputs

REVIEWS = ("auto", "gl", "ilf", "package")
SELECTIONS = {
    "auto": {
        "trend.ttt.bi.severity": 0.081,  # an empty cell, filled in
        "trend.ppt.collision.severity": 0.012,
        "expense.pd.factor": 1.19,
        "credibility.ttt.otc.full": 3000,
        "state.SD.filed.ppt.otc.change": 0.05,
    },
    "gl": {
        "segments.mc.severity_trend.bi": 0.09,
        "segments.olt.frequency_trend": 0.02,
        "classes.upper_cap": 0.225,
    },
    "ilf": {"ulae.selected": 0.12, "risk_load.lambda": 4e-7, "limits.refer_above": 2_000_000},
    "package": {
        "credibility.group_1.type_of_policy": 150_000_000,
        "limits.maximum_package_factor": 0.9,
        "differentials.products.34": 1.2,
    },
}


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    folder, made = tmp_path_factory.mktemp("workbooks"), {}
    return lambda name: (
        made.get(name) or made.setdefault(name, Spreadsheet(filed(name), folder / f"{name}.xlsx"))
    )


def watches(value_at):
    lines = [(value_at("Contents", row, 1), value_at("Contents", row, 2)) for row in range(1, 24)]
    return {name.split("  ")[1]: text for name, text in lines if text in (CURRENT, STALE)}


def rerun(name):
    return changed(name, *(f"{key}={value}" for key, value in SELECTIONS[name].items()))


@pytest.mark.parametrize("name", REVIEWS)
def test_the_formulas_give_the_result_tables(workbook, name):
    book = workbook(name)
    assert {table.name for table in book.calculation.kind.results if len(book.calculation[table])} <= set(
        book.addresses.plans
    )
    value_at = book.recalculated()
    assert book.differences(value_at) == []
    assert STALE not in watches(value_at).values()
    assert book.differences(book.stored()) == []
    assert max(map(len, re.findall(rb"<f>([^<]*)", book.bare))) <= 8192


@pytest.mark.parametrize("name", REVIEWS)
def test_changed_selections_give_the_tables_of_the_same_what_if(workbook, name):
    book, what_if = workbook(name), rerun(name)
    value_at = book.recalculated(SELECTIONS[name])
    assert book.differences(value_at, what_if) == []
    assert not what_if.headlines().equals(book.calculation.headlines())


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("auto", {"region": "SD", "segment": "ttt", "loss_type": "bi"}),
        pytest.param(
            "gl",
            {
                "region": "multistate",
                "segment": "olt",
                "loss_type": "bi",
                "deductible_basis": "full",
                "measure": "incurred_indemnity",
            },
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_changed_link_ratio_gives_the_tables_of_the_same_given_figure(workbook, name, keys):
    book, keys = workbook(name), {**keys, "accident_year": 2016, "age": 15}
    given = pd.concat(
        [filed_inputs(name).given.get("link_ratios"), pd.DataFrame([{**keys, "link_ratio": 0.5}])]
    )
    what_if = changed(name, given={"link_ratios": given.reset_index(drop=True)})
    typed = {book.at("link_ratios", "link_ratio", **keys): 0.5}
    assert book.differences(book.recalculated(cells=typed), what_if) == []
    assert not what_if["trended_losses"].frame().equals(book.calculation["trended_losses"].frame())


def test_the_contents_say_when_a_fit_is_left_behind(workbook):
    book, key = workbook("gl"), "indication.ulae_ratio"
    value_at, what_if = book.recalculated({key: 0.2}), changed("gl", f"{key}=0.2")
    assert watches(value_at) == {"Relativities": CURRENT} | dict.fromkeys(
        ("Build back", "Indication interval", "Sensitivity"), STALE
    )
    for segment in ("mc", "products"):
        got = value_at(*book.at("statewide_indication", "indicated_change", segment=segment))
        assert got == pytest.approx(
            figure(what_if, "statewide_indication", "indicated_change", segment=segment)
        )


@pytest.mark.parametrize(("highest", "verdict"), [(1.45, CURRENT), (1.1, STALE)])
def test_the_contents_say_when_a_type_of_policy_would_be_held_at_a_limit(workbook, highest, verdict):
    book, key = workbook("package"), "limits.maximum_implicit_factor"
    value_at = book.recalculated({key: highest})
    assert watches(value_at) == {"Relativities": verdict}
    assert bool(book.differences(value_at, changed("package", f"{key}={highest}"))) == (verdict == STALE)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("name", REVIEWS)
def test_libreoffice_agrees_after_a_change(workbook, name, tmp_path):
    book = workbook(name)
    typed = openpyxl.load_workbook(book.path)  # which saves no cached values
    for key, value, *_ in typed["Selections"].iter_rows():
        if key.value in SELECTIONS[name]:
            value.value = SELECTIONS[name][key.value]
    typed.save(tmp_path / "typed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", "typed.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert book.differences(book.stored(tmp_path / "done" / "typed.xlsx"), rerun(name)) == []
