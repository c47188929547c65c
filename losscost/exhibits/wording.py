"""A formula as a person would write it, with names or with numbers: for footnotes and for `explain`."""

from collections import Counter
from collections.abc import Callable
from string import ascii_lowercase

from losscost.exhibits.evaluation import members_of
from losscost.exhibits.notation import ATOM, COMPARISON, Notation, Written, number
from losscost.formulas.terms import Call, Cell, Constant, Setting, Stated, Term
from losscost.reviews.calculation import Calculation

MOST_MEMBERS = 12
_LEAST_WORTH_A_LETTER = 28
_NOISE_DECIMALS = range(8, 16)
_FUNCTIONS = {
    "round_half_up": "round",
    "absolute": "abs",
    "log": "ln",
    "minimum": "min",
    "maximum": "max",
    "smallest": "min",
    "largest": "max",
}
_SECOND_LIST = {"weighted_mean": "weighted by", "slope": "on", "intercept": "on", "r_squared": "on"}

Namer = Callable[[Cell | Setting | Stated, bool], str]
"""The text for a leaf, and whether it is a member of a list."""


class Wording(Notation):
    SIGNS = {
        **{"add": " + ", "subtract": " - ", "multiply": " × ", "divide": " / ", "power": " ^ "},
        **{"less": " < ", "less_equal": " <= ", "greater": " > ", "greater_equal": " >= "},
        **{"equal": " = ", "not_equal": " <> "},
    }

    def __init__(self, name: Namer, *, each_member: bool = False) -> None:
        """Members of a list that read alike are written once, unless `each_member`."""
        self._name, self._each_member = name, each_member
        self._in_list = False
        self._letters: dict[Term, str] = {}

    def lines(self, term: Term, lettered: list[Call]) -> list[str]:
        """The formula, then `a = ...` for each of the `lettered` parts."""
        self._letters = dict(zip(lettered, ascii_lowercase, strict=False))
        parts = [f"{letter} = {Notation.written(self, part)[0]}" for part, letter in self._letters.items()]
        lines, self._letters = [self.text(term), *parts], {}
        return lines

    def repeated(self, term: Term) -> list[Call]:
        """Long parts that occur more than once, and so read better under a letter."""
        seen: Counter[Call] = Counter()

        def visit(part: Term) -> None:
            if isinstance(part, Call) and _is_silent(part):
                visit(part.arguments[0])
            elif isinstance(part, Call):
                seen[part] += 1
                for argument in part.arguments if seen[part] == 1 else ():
                    visit(argument)

        visit(term)
        return [part for part, n in seen.items() if n > 1 and len(self.text(part)) >= _LEAST_WORTH_A_LETTER]

    def written(self, term: Term) -> Written:
        if self._letters and isinstance(term, Call) and term in self._letters:
            return self._letters[term], ATOM
        return super().written(term)

    def leaf(self, term: Term) -> Written:
        if isinstance(term, Cell | Setting | Stated):
            return number(self._name(term, self._in_list))
        return number(plain_value(term.value) if isinstance(term, Constant) else self._members(term))

    def function(self, call: Call) -> Written:
        if _is_silent(call):
            return self.written(call.arguments[0])
        name = call.name
        texts = [self.text(argument) for argument in call.arguments]
        if name in ("and", "or"):
            return f" {name} ".join(self.within(part, COMPARISON) for part in call.arguments), COMPARISON - 1
        if name == "if":
            return f"if {texts[0]} then {self.within(call.arguments[1], COMPARISON)} else {texts[2]}", -2
        if name == "first_of":
            return f"{texts[0]} if set, else {texts[1]}", -2
        if name == "trimmed_mean":
            count = "" if texts[1] == "1" else f"{texts[1]} "
            return f"mean({texts[0]}; without the {count}highest and lowest)", ATOM
        if name in _SECOND_LIST:
            return f"{name.removeprefix('weighted_')}({texts[0]}; {_SECOND_LIST[name]} {texts[1]})", ATOM
        if name.startswith("round") and texts[1] == "0":
            texts.pop()
        return f"{_FUNCTIONS.get(name, name)}({', '.join(texts)})", ATOM

    def _members(self, members: Term) -> str:
        terms, outer, self._in_list = members_of(members), self._in_list, True
        if self._each_member:
            texts = [self.text(term) for term in terms[:MOST_MEMBERS]]
            more = len(terms) - len(texts)
        else:
            texts = list(dict.fromkeys(map(self.text, terms)))
            texts, more = texts[:MOST_MEMBERS], len(texts) - MOST_MEMBERS
        self._in_list = outer
        return ", ".join(texts) + (f", and {more:,} more" if more > 0 else "")


def _is_silent(call: Call) -> bool:
    """A rounding that only clears binary noise, or a setting with nothing to fall back on."""
    last = call.arguments[-1]
    if call.name == "round_half_up":
        return isinstance(last, Constant) and last.value in _NOISE_DECIMALS
    return call.name == "first_of" and isinstance(last, Constant) and last.value != last.value


def plain_value(value: object) -> str:
    """A number of a formula, to ten digits."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return f'"{value}"' if value else "empty"
    if value != value:
        return "empty"
    return f"{value:.0f}" if 1e10 <= abs(value) < 1e15 else f"{value + 0.0:.10g}"


def other_keys(calculation: Calculation, cell: Cell, seen_from: Cell) -> dict[str, tuple[object, object]]:
    """The keys that both cells have and differ in, each with the two levels."""
    there, here = calculation[cell.table], calculation[seen_from.table]
    shared = [key for key in there.table.key_names if key in here.table.key_names]
    levels = {key: (there.data[key].item(cell.row), here.data[key].item(seen_from.row)) for key in shared}
    return {key: pair for key, pair in levels.items() if str(pair[0]) != str(pair[1])}
