"""Writing a term on one line, with no more brackets than it needs."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from losscost.formulas.terms import Call, Term

COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)
Written = tuple[str, int]
"""Some text, and how tightly it binds."""

COMPARISONS = ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal")
BINDING = {
    **dict.fromkeys(COMPARISONS, COMPARISON),
    **{"add": SUM, "subtract": SUM, "multiply": PRODUCT, "divide": PRODUCT, "power": POWER},
}


class Notation(ABC):
    SIGNS: ClassVar[Mapping[str, str]]
    """The sign of each operation in `BINDING`."""

    def text(self, term: Term) -> str:
        return self.written(term)[0]

    def written(self, term: Term) -> Written:
        if not isinstance(term, Call):
            return self.leaf(term)
        binding = BINDING.get(term.name)
        if binding is not None:
            # A bracket on the right is always kept: the order of operations decides the last bit.
            left = self.within(term.arguments[0], binding + (binding in (POWER, COMPARISON)))
            return left + self.SIGNS[term.name] + self.within(term.arguments[1], binding + 1), binding
        if term.name == "negative":
            return "-" + self.within(term.arguments[0], ATOM), SUM
        return self.function(term)

    def within(self, term: Term, binding: int) -> str:
        text, own = self.written(term)
        return text if own >= binding else f"({text})"

    @abstractmethod
    def leaf(self, term: Term) -> Written: ...

    @abstractmethod
    def function(self, call: Call) -> Written: ...


def number(text: str) -> Written:
    return text, SUM if text.startswith("-") else ATOM
