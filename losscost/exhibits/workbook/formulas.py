"""A term as a spreadsheet formula, in functions that Excel and LibreOffice share."""

from dataclasses import dataclass, field
from typing import Any

from losscost.exhibits.evaluation import members_of, value_of
from losscost.exhibits.notation import ATOM, BINDING, PRODUCT, Notation, Written, number
from losscost.exhibits.workbook.addresses import WORKING, Addresses
from losscost.exhibits.workbook.ranges import runs_of
from losscost.exhibits.workbook.text import shown_code
from losscost.formulas.terms import Call, Cell, Setting, Stated, Term, TermList

LONGEST_PART = 1500
"""A longer part moves to the sheet of working, so that no formula nears Excel's 8,192 characters."""
MOST_ARGUMENTS = 100
_SAFE_DIGITS = 14
_FUNCTIONS = {
    **{"absolute": "ABS", "exp": "EXP", "log": "LN", "sqrt": "SQRT", "minimum": "MIN", "maximum": "MAX"},
    **{"and": "AND", "or": "OR", "not": "NOT", "if": "IF"},
}
_ROUNDING = {"round_half_up": "ROUND", "round_down": "ROUNDDOWN", "round_up": "ROUNDUP"}
_OF_ANY_CELLS = {
    **{"sum": "SUM", "product": "PRODUCT", "mean": "AVERAGE", "median": "MEDIAN"},
    **{"largest": "MAX", "smallest": "MIN"},
}
_OF_TWO_RANGES = {"slope": "SLOPE", "intercept": "INTERCEPT", "r_squared": "RSQ"}


@dataclass
class Findings:
    """What the formulas that were written last rest on."""

    is_live: bool = False
    has_outside_cells: bool = False
    stated: list[Stated] = field(default_factory=list)
    trimmed_means: list[Call] = field(default_factory=list)
    functions: dict[tuple[int, str], tuple[Call, str]] = field(default_factory=dict)
    """Each call by its identity and sheet: a tier's step, say, comes up several times in one formula."""


class Formulas(Notation):
    SIGNS = {
        **{"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "^", "less": "<"},
        **{"less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "=", "not_equal": "<>"},
    }

    def __init__(self, addresses: Addresses) -> None:
        self.addresses = addresses
        self.sheet = ""
        """The sheet that is being written, whose own cells need no sheet name."""
        self.whole_digits = 1
        """Of the largest figure in the column that is being written."""
        self.found = Findings()
        self.working: list[tuple[str, Any, str]] = []
        """Each helper cell's formula and value, and the sheet that needs it."""
        self._in_working: dict[tuple[str, ...], str] = {}
        self._moved: dict[int, tuple[Term, str]] = {}
        """Long parts by identity, so that one inside another is not written over and over."""
        self._stretched: dict[Cell, Cell] = {}

    def leaf(self, term: Term) -> Written:
        if isinstance(term, Cell):
            address = self.addresses.reference(term, self.sheet, self._stretched.get(term))
            if address:
                self.found.is_live = True
                return address, ATOM
            is_empty = value_of(term, self.addresses.calculation) == ""
            self.found.has_outside_cells |= not (is_empty or self.addresses.is_key(term))
        elif isinstance(term, Setting):
            self.found.is_live, name = True, self.addresses.name(term)
            return name if term.value == term.value else f'IF(ISNUMBER({name}),{name},"")', ATOM
        elif isinstance(term, Stated):
            self.found.stated.append(term)
        return number(_literal(value_of(term, self.addresses.calculation)))

    def within(self, term: Term, binding: int) -> str:
        if id(term) in self._moved:
            self.found.is_live = True
            return self._moved[id(term)][1]
        text, own = self.written(term) if isinstance(term, Call) else self.leaf(term)
        if len(text) > LONGEST_PART and not self._stretched:
            self._moved[id(term)] = term, self._helpers((term,))
            return self._moved[id(term)][1]
        return text if own >= binding else f"({text})"

    def function(self, call: Call) -> Written:
        name, first = call.name, call.arguments[0]
        if name in _ROUNDING:
            decimals = int(value_of(call.arguments[1], self.addresses.calculation))
            return self._rounded(_ROUNDING[name], self.within(first, 0), decimals), ATOM
        if name in _FUNCTIONS:
            key, known = (id(call), self.sheet), self.found.functions
            if key not in known:
                arguments = ",".join([self.within(argument, 0) for argument in call.arguments])
                known[key] = call, f"{_FUNCTIONS[name]}({arguments})"
            return known[key][1], ATOM
        if name == "first_of" and isinstance(first, Setting):
            self.found.is_live, setting = True, self.addresses.name(first)
            return f"IF(ISNUMBER({setting}),{setting},{self.within(call.arguments[1], 0)})", ATOM
        members = members_of(first)
        if name in _OF_ANY_CELLS:
            return self._over(name, members), ATOM
        if name in _OF_TWO_RANGES:
            return f"{_OF_TWO_RANGES[name]}({','.join(self._ranges(*map(members_of, call.arguments)))})", ATOM
        if name == "weighted_mean":
            weights = members_of(call.arguments[1])
            products = tuple(Call("multiply", pair) for pair in zip(members, weights, strict=True))
            return f"{self._over('sum', products)}/{self._over('sum', weights)}", PRODUCT
        if name == "trimmed_mean":
            self.found.trimmed_means.append(call)
            # TRIMMEAN rounds the number dropped down to an even one, so a half more guards against noise.
            dropped = 2 * value_of(call.arguments[1], self.addresses.calculation) + 0.5
            return f"TRIMMEAN({self._ranges(members)[0]},{dropped:g}/{len(members)})", ATOM
        raise ValueError(f"{name} has no spreadsheet form")

    def _rounded(self, function: str, inner: str, decimals: int) -> str:
        """In binary 1.0245 - 1 falls just short of 0.0245. An inner rounding puts it back on the tie."""
        guard = min(decimals + 9, _SAFE_DIGITS - self.whole_digits)
        if guard < decimals + 3 or decimals >= 6:
            return f"{function}({inner},{decimals})"
        return f"{function}(ROUND({inner},{guard}),{decimals})"

    def _over(self, name: str, members: tuple[Term, ...]) -> str:
        parts = []
        for first, stretched in runs_of(members, self.addresses, arithmetic=name == "sum"):
            self._stretched = stretched
            text = self.text(first) if stretched else self.within(first, 0)
            parts.append(f"SUMPRODUCT({text})" if stretched and isinstance(first, Call) else text)
            self._stretched = {}
        if len(parts) == 1 and parts[0].startswith("SUMPRODUCT(") and stretched:
            return parts[0]
        joined = ",".join(parts)
        if len(members) > 1 and (len(parts) > MOST_ARGUMENTS or len(joined) > LONGEST_PART):
            size = min(len(members) * LONGEST_PART // (2 * len(joined)), MOST_ARGUMENTS, len(members) // 2)
            if name not in ("mean", "median") and size > 1:
                pieces = (members[start : start + size] for start in range(0, len(members), size))
                members = tuple(Call(name, (TermList(piece),)) for piece in pieces)
            joined = self._helpers(members)
        return f"{_OF_ANY_CELLS[name]}({joined})"

    def _ranges(self, *lists: tuple[Term, ...]) -> list[str]:
        """Each list as one range, all running the same way."""
        ends = [runs_of(members, self.addresses, arithmetic=False) for members in lists]
        if all(len(runs) == 1 and runs[0][1] for runs in ends):
            pairs = [next(iter(runs[0][1].items())) for runs in ends]
            if len({self.addresses.step(*pair) for pair in pairs}) == 1:
                self.found.is_live = True
                return [self.addresses.reference(first, self.sheet, last) for first, last in pairs]
        return [self._helpers(members) for members in lists]

    def _helpers(self, terms: tuple[Term, ...]) -> str:
        """Put terms in adjacent cells of the sheet of working, and give their range."""
        sheet, self.sheet = self.sheet, WORKING
        texts, self.sheet = tuple(map(self.text, terms)), sheet
        if texts not in self._in_working:
            self._in_working[texts] = self.addresses.working(len(self.working), len(texts))
            values = (value_of(term, self.addresses.calculation) for term in terms)
            self.working += [(text, value, sheet) for text, value in zip(texts, values, strict=True)]
        return self._in_working[texts]


def is_test(term: Term) -> bool:
    """Whether a term is true or false."""
    if isinstance(term, Call) and term.name == "if":
        return any(map(is_test, term.arguments[1:]))
    return isinstance(term, Call) and (term.name in ("and", "or", "not") or BINDING.get(term.name) == 0)


def _literal(value: object) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0").upper() if value == value else '""'
    return '"' + shown_code(str(value))[:255].replace('"', '""') + '"'
