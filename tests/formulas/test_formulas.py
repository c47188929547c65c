import numpy as np
import pytest

from losscost.formulas import Formula, first_of, r3, where
from losscost.formulas.terms import Call, Cell, Constant, Setting
from losscost.methods.credibility import square_root_credibility
from losscost.reviews.steps import kind_names
from tests.formulas.evaluate import evaluate
from tests.reviews.filings import filed


def column(*values):
    return Formula(np.array(values, dtype=float), lambda row: Cell("t", row, "x"))


def test_a_method_gives_the_same_figures_with_its_formula():
    traced = square_root_credibility(column(25, 400), 100)
    assert traced.values.tolist() == square_root_credibility([25, 400], 100).tolist()
    assert traced.term(0).name == "minimum"


def test_what_is_undefined_is_missing_and_never_infinite():
    for formula in (1 / column(0), np.log(column(0)), np.sqrt(column(-1)), column(1) ** np.nan):
        assert np.isnan(formula.values).all()


def test_a_comparison_with_a_missing_figure_is_settled():
    chosen = where(column(np.nan, 1) <= 0, 7, 8)
    assert chosen.term(0) == Constant(8)
    assert chosen.term(1).name == "if"


def test_an_empty_selection_stays_in_the_formula():
    selection = Formula(np.nan, lambda row: Setting("trend", np.nan))
    assert first_of(selection, column(2)).term(0).name == "first_of"
    assert first_of(column(np.nan), r3(column(2))).term(0) == Call(
        "round_half_up", (Cell("t", 0, "x"), Constant(3))
    )


def test_a_formula_cannot_be_lost_by_accident():
    for lose in (np.asarray, np.cumsum, np.floor, bool):
        with pytest.raises(TypeError):
            lose(column(1))


@pytest.mark.parametrize("kind", kind_names())
def test_every_figure_of_a_filing_is_what_its_formula_says(kind):
    calculation, checked = filed(kind), 0
    for table in calculation.kind.results:
        sheet = calculation[table]
        for name in (column.name for column in table.columns if column.is_number):
            for row in np.flatnonzero(~np.isnan(sheet.data[name]) & ~sheet.is_given(name)).tolist():
                value = evaluate(sheet.term(row, name), calculation)
                assert value == pytest.approx(sheet.data[name][row], rel=1e-9), (table.name, row, name)
                checked += 1
    assert checked > 1000
