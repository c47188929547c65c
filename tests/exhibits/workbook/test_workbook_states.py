"""Workbooks of a synthetic book of several states, whose experience is built from records."""

import pytest

from losscost.exhibits.explain import explanation
from losscost.exhibits.workbook.fits import STALE
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.reviews.calculation import Calculation
from losscost.simulate import simulate
from tests.exhibits.workbook.spreadsheet import Spreadsheet
from tests.records.books import load
from tests.reviews.filings import figure

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = simulate(tmp_path_factory.mktemp("book"), 30_000, 4, states=["SD", "ND"])
    load(root)
    return Project.open(root)


def under(calculation, settings):
    return Calculation(
        calculation.inputs.with_settings([f"{key}={value}" for key, value in settings.items()])
    )


def test_a_state_has_its_own_rows_and_the_overview_every_summary(project, tmp_path):
    run = ReviewRun(project, "auto", exhibits=["ND"])
    run.publish()
    written = {path.relative_to(run.folder).as_posix() for path in run.folder.rglob("*.xlsx")}
    assert written == {"exhibits.xlsx", "states/ND/exhibits.xlsx"}

    def states(book, table):
        rows = next(iter(book.addresses.plans[table].places.values()))
        return set(book.calculation[table].key("state")[list(rows)])

    own, overview = (Spreadsheet(run.calculation, tmp_path / f"{s}.xlsx", s) for s in ("ND", None))
    assert states(own, "loss_costs") == states(own, "change_summary") == {"ND"}
    assert states(overview, "change_summary") == {"ND", "SD"}
    assert "loss_costs" not in overview.addresses.plans
    assert overview.differences(overview.recalculated()) == []
    settings = {"trend.ttt.bi.severity": 0.09, "expense.pd.factor": 1.2}
    assert own.differences(own.recalculated(settings), under(run.calculation, settings)) == []


def test_cells_pooled_from_records_are_flagged_and_can_be_traced(project, tmp_path):
    calculation = ReviewRun(project, "gl").calculation.finish()
    book, settings = Spreadsheet(calculation, tmp_path / "gl.xlsx"), {"segments.mc.severity_trend.bi": 0.09}
    assert book.differences(book.recalculated()) == []
    value_at, keys = book.recalculated(settings), {"region": "SD", "segment": "mc"}
    wanted = figure(under(calculation, settings), "statewide_indication", "indicated_change", **keys)
    assert value_at(*book.at("statewide_indication", "indicated_change", **keys)) == pytest.approx(wanted)
    stale = [value_at("Contents", row, 1) for row in range(1, 20) if value_at("Contents", row, 2) == STALE]
    assert any(name.endswith(" Cells") for name in stale)

    cells = calculation["cells"].where(True, **keys)
    row = cells.where(cells.key("experience_ratio") > 0).names()[0]
    assert "experience/cell_losses.csv" in "\n".join(
        explanation(calculation, "cells", [row, "experience_ratio"], 1)
    )
