import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.methods.balance import balanced, geometric_weighted, share_off_balance
from losscost.methods.minimum_bias import bailey, least_squares, one_way


def table(seed, *sizes):
    """Ratios, weights and levels of a table that lacks some cells."""
    rng = np.random.default_rng(seed)
    cells = np.array(list(itertools.product(*map(range, sizes))))
    cells = cells[(rng.random(len(cells)) < 0.8) | (cells.min(axis=1) == 0)]
    return rng.gamma(3, 1 / 3, len(cells)), rng.uniform(1, 50, len(cells)), list(cells.T)


@pytest.mark.parametrize("sizes", [(4, 6), (3, 4, 5)])
def test_bailey_is_a_poisson_glm_and_least_squares_a_normal_one(sizes):
    import statsmodels.api as sm

    ratios, weights, variables = table(1, *sizes)
    dummies = [pd.get_dummies(levels, drop_first=True, dtype=float) for levels in variables]
    design = sm.add_constant(np.hstack(dummies))
    poisson = sm.GLM(ratios, design, sm.families.Poisson(), var_weights=weights).fit(tol=1e-12)
    assert bailey(ratios, weights, variables, 1e-12).fitted == pytest.approx(poisson.mu, rel=1e-7)
    normal = sm.GLM(ratios, design, sm.families.Gaussian(sm.families.links.Log()), var_weights=weights**2)
    assert least_squares(ratios, weights, variables, 1e-12).fitted == pytest.approx(
        normal.fit(tol=1e-12).mu, rel=1e-5
    )


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 10_000))
def test_every_level_balances_in_any_row_order(seed):
    ratios, weights, variables = table(seed, 3, 4, 2)
    fit = bailey(ratios, weights, variables, 1e-11)
    for levels in variables:
        assert np.bincount(levels, weights * fit.fitted) == pytest.approx(
            np.bincount(levels, weights * ratios)
        )
    backward = bailey(ratios[::-1], weights[::-1], [levels[::-1] for levels in variables], 1e-11)
    assert backward.fitted[::-1] == pytest.approx(fit.fitted)


@pytest.mark.parametrize("method", [bailey, least_squares])
def test_levels_without_weight_or_losses(method):
    fit = method([2.0, 0.0, 5.0, -1.0], [1, 1, 0, 1], [["a", "b", "c", "d"]])
    assert fit.by_level == ({"a": 2.0, "b": 0.0, "c": 1.0, "d": 0.0},)
    with pytest.raises(ValueError, match="weights of 0 or more"):
        method([1.0], [-1.0], [["a"]])


def test_a_table_with_no_finite_solution_says_so():
    cells = [1.0, 0.0, 1.0], [1, 1, 1], [["x", "y", "y"], ["a", "a", "b"]]
    assert not bailey(*cells).converged
    assert one_way(*cells).by_level == ({"x": 1.0, "y": 0.5}, {"a": 0.5, "b": 1.0})


def test_weighting_and_balance():
    assert geometric_weighted([0.070, 0.012, 0.5], [2.443, 0.068, 0]).round(3).tolist() == [1.065, 0.968, 1]
    assert balanced([1, 3], [3, 1]).tolist() == pytest.approx([2 / 3, 2])
    assert balanced([1, 3], [0, 0]).tolist() == [1, 3]
    assert share_off_balance(1.1, 1.21, 2) == pytest.approx(1)
