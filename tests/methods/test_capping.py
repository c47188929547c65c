import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.methods.capping import build_back
from losscost.methods.tiers import round_to_tier, tier_above, tier_below

TIERS = [(0, 0.001), (0.25, 0.01), (10, 0.1), (100, 1)]


def test_rounding_by_tier():
    values = [0.1111, 0.6777, 12.3436, 867.5432, 0.0001, 0.2496, 0.255, 9.996]
    assert round_to_tier(values, TIERS).tolist() == [0.111, 0.68, 12.3, 868, 0.001, 0.25, 0.26, 10]


def test_bounds_round_inward():
    assert tier_below([0.223 * 1.25, 0.034 * 1.35, 0.2 * 1.25], TIERS).tolist() == [0.27, 0.045, 0.25]
    assert tier_above([0.061 * 0.8, 1.28 * 0.74, 0.35 * 0.8], TIERS).tolist() == [0.049, 0.95, 0.28]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 10_000), st.floats(0.85, 1.2))
def test_the_build_back_restores_the_target(seed, target):
    rng = np.random.default_rng(seed)
    factors, weights = rng.lognormal(0, 0.25, 40), rng.uniform(0, 9, 40)
    scale = build_back(factors, weights, target, 0.7, 1.4)
    assert np.average(np.clip(factors * target * scale, 0.7, 1.4), weights=weights) == pytest.approx(target)


def test_no_weight_needs_no_build_back():
    assert build_back([2.0], [0.0], 1.1, 0.8, 1.3) == build_back([], [], 1.1, 0.8, 1.3) == 1
