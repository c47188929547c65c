"""A plain evaluation of a term, written apart from the arrays that compute it."""

import math
import operator
import statistics
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

from losscost.formulas.terms import Call, Cell, TermList


def _rounding(mode):
    return lambda x, places: float(Decimal(f"{x:.14g}").quantize(Decimal(1).scaleb(-int(places)), mode))


OPERATIONS = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negative": operator.neg,
    "absolute": abs,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "minimum": min,
    "maximum": max,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "first_of": lambda first, second: second if math.isnan(first) else first,
    "round_half_up": _rounding(ROUND_HALF_UP),
    "round_down": _rounding(ROUND_DOWN),
    "round_up": _rounding(ROUND_UP),
    "sum": math.fsum,
    "product": math.prod,
    "mean": statistics.fmean,
    "median": statistics.median,
    "largest": max,
    "smallest": min,
    "trimmed_mean": lambda xs, drop: statistics.fmean(sorted(xs)[int(drop) : len(xs) - int(drop)]),
    "weighted_mean": statistics.fmean,
    "slope": lambda y, x: statistics.linear_regression(x, y).slope,
    "intercept": lambda y, x: statistics.linear_regression(x, y).intercept,
    "r_squared": lambda y, x: statistics.correlation(x, y) ** 2,
}


def evaluate(term, calculation=None):
    if isinstance(term, Cell):
        return calculation[term.table].data[term.column].item(term.row)
    if isinstance(term, TermList):
        return [evaluate(inner, calculation) for inner in term.terms]
    if not isinstance(term, Call):
        return term.value
    if term.name == "if":
        return evaluate(term.arguments[1 if evaluate(term.arguments[0], calculation) else 2], calculation)
    return OPERATIONS[term.name](*(evaluate(argument, calculation) for argument in term.arguments))
