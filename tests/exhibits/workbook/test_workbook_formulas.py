"""Terms written as formulas, against another engine."""

import formualizer
import numpy as np
import pytest
import xlsxwriter

from losscost.exhibits.evaluation import value_of
from losscost.exhibits.workbook.addresses import FIRST_WORKING_ROW, WORKING, Addresses
from losscost.exhibits.workbook.formulas import Formulas
from losscost.exhibits.workbook.plan import Plan
from losscost.formulas.terms import Call, Cell, Constant, TermList
from losscost.methods.rounding import round_down, round_half_up, round_up
from tests.formulas.evaluate import evaluate


class Grid:
    """Columns x and y of a table, in columns A and B of one sheet."""

    def __init__(self, x, y):
        self.data = {"x": np.array(x, dtype=float), "y": np.array(y, dtype=float)}
        places = {name: {row: (row, place) for row in range(len(x))} for place, name in enumerate("xy")}
        self.calculation = {"t": self}
        self.formulas = Formulas(Addresses(self.calculation, {"t": Plan("T", "", "", places=places)}))
        self.formulas.sheet = "T"

    def calculated(self, terms, path):
        with xlsxwriter.Workbook(path) as book:
            sheet, working = book.add_worksheet("T"), book.add_worksheet(WORKING)
            sheet.write_column(0, 0, self.data["x"])
            sheet.write_column(0, 1, self.data["y"])
            for row, term in enumerate(terms):
                sheet.write_formula(row, 2, self.formulas.text(term), None, "")
            for row, (formula, _, _) in enumerate(self.formulas.working, FIRST_WORKING_ROW):
                working.write_formula(row, 1, formula, None, "")
        book = formualizer.load_workbook(str(path))
        book.evaluate_all()
        return [book.get_value("T", row + 1, 3) for row in range(len(terms))]


def x(row):
    return Cell("t", row, "x")


def y(row):
    return Cell("t", row, "y")


def call(name, *arguments):
    return Call(name, tuple(TermList(tuple(a)) if isinstance(a, list) else a for a in arguments))


STEPS = np.arange(1, 601)


@pytest.mark.parametrize(
    ("rounding", "operation", "left", "right", "decimals"),
    [
        (round_half_up, "subtract", np.round(0.7005 + STEPS / 1000, 4), 1, 3),
        (round_half_up, "multiply", (10 * STEPS + 5) / 1000, 0.1, 3),
        (round_half_up, "multiply", -(10 * STEPS + 5) / 1000, 0.7, 3),
        (round_half_up, "multiply", 500 * (3001 + 2 * STEPS), 1.075, 0),
        (round_down, "divide", 5 * STEPS / 100, 0.05, 0),
        (round_up, "divide", 7 * STEPS / 100, 0.01, 0),
    ],
)
def test_rounding_agrees_on_decimal_ties(rounding, operation, left, right, decimals, tmp_path):
    grid, unrounded = Grid(left, np.full(len(left), right)), getattr(np, operation)(left, right)
    grid.formulas.whole_digits = len(str(int(np.abs(unrounded).max())))
    terms = [
        call(rounding.__name__, call(operation, x(n), y(n)), Constant(decimals)) for n in range(len(left))
    ]
    assert grid.calculated(terms, tmp_path / "t.xlsx") == rounding(unrounded, decimals).tolist()


@pytest.mark.parametrize(
    ("term", "formula"),
    [
        (call("sum", [x(0), x(1), x(2), x(4)]), "SUM(A1:A3,A5)"),
        (call("sum", [x(0), y(0)]), "SUM(A1:B1)"),
        (call("sum", [call("multiply", x(n), y(n)) for n in range(3)]), "SUMPRODUCT(A1:A3*B1:B3)"),
        (call("sum", [call("divide", x(n), y(4)) for n in range(3)]), "SUMPRODUCT(A1:A3/B5)"),
        (call("sum", [call("multiply", x(0), x(n)) for n in range(2)]), "SUM(A1*A1,A1*A2)"),
        (call("sum", [call("exp", x(n)) for n in range(2)]), "SUM(EXP(A1),EXP(A2))"),
        (call("weighted_mean", [x(0), x(1)], [y(0), y(1)]), "SUMPRODUCT(A1:A2*B1:B2)/SUM(B1:B2)"),
        (call("trimmed_mean", [x(n) for n in range(5)], Constant(1)), "TRIMMEAN(A1:A5,2.5/5)"),
        (call("slope", [y(0), y(2), y(3)], [x(0), x(1), x(2)]), "SLOPE(Working!B5:B7,Working!B8:B10)"),
        (call("negative", call("power", x(1), Constant(2.0))), "-(A2^2)"),
        (call("power", x(1), call("power", y(0), Constant(-1.0))), "A2^(B1^(-1))"),
        (call("subtract", x(0), call("subtract", x(1), x(2))), "A1-(A2-A3)"),
    ],
)
def test_formulas_are_short_and_right(term, formula, tmp_path):
    grid = Grid([3, 1.5, 4, 1, 5], [2, 7, 1, 8, 2.5])
    assert grid.formulas.text(term) == formula
    wanted = pytest.approx(evaluate(term, grid.calculation))
    assert grid.calculated([term], tmp_path / "t.xlsx") == [wanted]
    assert value_of(term, grid.calculation) == wanted


def test_long_formulas_stay_within_the_limits_of_excel(tmp_path):
    grid = Grid(*np.random.default_rng(0).uniform(1, 2, (2, 4000)))
    scattered, chain = [call("sqrt", x(row)) for row in range(0, 4000, 2)], x(0)
    for row in range(1, 100):
        chain = call("add", chain, call("sum", [y(n) for n in range(row, row + 60, 2)]))
    terms = [*(call(name, scattered) for name in ("sum", "mean", "median", "largest")), chain]
    wanted = [evaluate(term, grid.calculation) for term in terms]
    assert grid.calculated(terms, tmp_path / "t.xlsx") == pytest.approx(wanted)
    written = [*map(grid.formulas.text, terms), *(formula for formula, _, _ in grid.formulas.working)]
    assert max(map(len, written)) <= 8192
