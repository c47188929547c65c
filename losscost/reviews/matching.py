"""Matching rows by their keys, as whole numbers.

Keys match as text, so that the year 2018 finds the row "2018" of a table that also has `all`. Each text gets
a number once, and everything after that is arithmetic on arrays.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np
import pandas as pd

from losscost.formulas.formula import Values
from losscost.formulas.group import Positions

_numbers: dict[str, int] = defaultdict(count().__next__)


def texts_of(levels: Values) -> list[str]:
    if levels.dtype.kind == "f":
        return [f"{level:.0f}" for level in levels.tolist()]
    return list(map(str, levels.tolist()))


def distinct_levels(levels: Values) -> tuple[Positions, Values]:
    """Each row's place among the distinct levels, and those levels in order of appearance."""
    if len(levels) and levels.strides == (0,):  # one label, spread over all rows
        return np.zeros(len(levels), dtype=np.intp), levels[:1]
    if levels.dtype.kind == "U":
        levels = levels.astype(object)
    places, distinct = pd.factorize(levels, use_na_sentinel=False)
    return places, np.asarray(distinct)


def codes_of(levels: Values) -> Positions:
    places, distinct = distinct_levels(levels)
    return np.array([_numbers[text] for text in texts_of(distinct)], dtype=np.intp)[places]


def is_among(codes: Positions, texts: Sequence[str]) -> Values:
    if len(texts) == 1:
        return np.asarray(codes == _numbers[texts[0]])
    numbers = [_numbers[text] for text in texts]
    wanted = np.zeros(len(_numbers), dtype=bool)
    wanted[numbers] = True
    return wanted[codes]


def identities(keys: Sequence[Positions], rows: int) -> tuple[Positions, int]:
    """One number for each distinct combination of codes, from 0 in order of appearance, and how many."""
    combined, bound = np.zeros(rows, dtype=np.intp), 1
    for codes in keys:
        size = int(codes.max(initial=0)) + 1
        if bound * size >= 2**62:
            combined, bound = pd.factorize(combined)[0], rows
        combined, bound = combined * size + codes, bound * size
    numbers, distinct = pd.factorize(combined)
    return numbers, len(distinct)


def first_of_each(numbers: Positions, distinct: int) -> Positions:
    """The first row that has each number, or -1."""
    first = np.full(distinct, -1, dtype=np.intp)
    first[numbers[::-1]] = np.arange(len(numbers))[::-1]
    return first
