from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.methods.rounding import (
    nearest_step,
    round_down,
    round_half_up,
    round_up,
    step_above,
    step_below,
)


@pytest.mark.parametrize(
    ("function", "mode"), [(round_half_up, ROUND_HALF_UP), (round_down, ROUND_DOWN), (round_up, ROUND_UP)]
)
@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(-(10**9), 10**9), st.integers(1, 3000), st.integers(0, 3), st.integers(0, 3))
def test_products_round_as_in_decimal_arithmetic(function, mode, digits, thousandths, scale, decimals):
    first, second = Decimal(digits).scaleb(-scale), Decimal(thousandths).scaleb(-3)
    exact = (first * second).quantize(Decimal(1).scaleb(-decimals), mode)
    assert function(float(first) * float(second), decimals) == float(exact)


def test_ties_that_binary_floats_miss():
    assert round_half_up(1.085 * 0.10, 3) == 0.109
    assert round_half_up((1.070 + 2.067) / 2, 3) == 1.569
    assert round_half_up([-2.5, 2.5, 1.005 * 100]).tolist() == [-3, 3, 101]


def test_missing_stays_missing_and_zero_has_no_sign():
    assert np.isnan(round_half_up(np.nan))
    assert str(round_half_up(-0.0001, 3)) == "0.0"


def test_steps():
    assert nearest_step([0.024, 0.025, 0.3], 0.05).tolist() == [0, 0.05, 0.3]
    assert step_below([0.3, 0.349], 0.05).tolist() == [0.3, 0.3]
    assert step_above([0.3, 0.301], 0.05).tolist() == [0.3, 0.35]
