"""Amounts against Python's own decimals, whichever way they are read."""

from decimal import Decimal

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.records.spelling import read_amounts

amounts = st.from_regex(r"-?[0-9]{1,11}(\.[0-9]{1,6})?", fullmatch=True)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.lists(amounts, min_size=1, max_size=4))
def test_an_amount_is_read_exactly(cells):
    column = pa.array(["ignored, by the slice", *cells])[1:]
    assert read_amounts(column, ".", None).to_pylist() == list(map(Decimal, cells))


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        *[(cell, None) for cell in ("1.2.3", "1-2", "1/2", "--1", "nan", "inf", "100000000000.5", "")],
        ("0.00000051", Decimal("0.000001")),
        ("999999999.999999", Decimal("999999999.999999")),
        ("12-", Decimal(-12)),
        ("-.5", Decimal("-0.5")),
    ],
)
def test_one_odd_cell_does_not_disturb_its_neighbours(cell, amount):
    read = read_amounts(pa.array(["-0.10", cell]), ".", None).to_pylist()
    assert read == [Decimal("-0.1"), amount]
