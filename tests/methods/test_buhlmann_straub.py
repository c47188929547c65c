import numpy as np
import pytest

from losscost.methods.buhlmann_straub import estimate_variances, small_group_credibility


def test_four_risks_over_two_years():
    volumes = np.array([[100, 100], [100, 100], [200, 200], [100, 100]])
    found = estimate_variances(np.array([[80, 120], [40, 60], [280, 320], [90, 110]]) / volumes, volumes)
    assert (found.within, round(found.between, 5), found.constant) == pytest.approx((4, 0.17778, 22.5))


def test_the_estimates_are_unbiased_with_ragged_years():
    rng = np.random.default_rng(1)
    volumes = rng.uniform(5, 100, (20_000, 4)) * (rng.random((20_000, 4)) < 0.8)
    ratios = rng.normal(1, 0.2, (20_000, 1)) + rng.normal(size=volumes.shape) * np.sqrt(
        3 / np.maximum(volumes, 1)
    )
    found = estimate_variances(ratios, volumes)
    assert (found.within, found.between) == pytest.approx((3, 0.04), rel=0.04)


@pytest.mark.parametrize(
    "ratios", [[[1, 2], [2, 1]], [[1, 2]], [[1], [2]]], ids=["alike", "one risk", "one year"]
)
def test_the_constant_is_infinite_without_a_measurable_difference(ratios):
    assert estimate_variances(ratios, np.ones_like(ratios)).constant == np.inf


def test_a_small_group_earns_more():
    assert small_group_credibility([0, 0.5, 0], [12, 6, 2]).tolist() == [0.25, 0.75, 1]
