import math
import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from losscost.methods import averages, credibility, development, trend


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.floats(0.1, 10), min_size=3, max_size=12), st.integers(0, 20))
def test_averages_equal_the_standard_library_whatever_the_padding(values, padding):
    padded = [*values, *[np.nan] * padding]
    assert averages.total(padded) == averages.total(values) == pytest.approx(math.fsum(values))
    assert averages.product(padded) == pytest.approx(math.prod(values))
    assert averages.median(padded) == pytest.approx(statistics.median(values))
    assert averages.trimmed_mean(padded) == pytest.approx(statistics.mean(sorted(values)[1:-1]))
    assert averages.weighted_mean(padded, np.arange(1, len(padded) + 1)) == pytest.approx(
        statistics.fmean(values, range(1, len(values) + 1))
    )


def test_nothing_has_no_average():
    assert (averages.total([]), averages.product([])) == (0, 1)
    assert np.isnan([averages.mean([]), averages.median([np.nan]), averages.weighted_mean([1], [0])]).all()


def test_exponential_fit_equals_scipy():
    years = np.arange(12) / 4
    values = 100 * 1.05**years * np.random.default_rng(1).lognormal(0, 0.02, 12)
    fit, line = trend.fit_exponential(values, years), stats.linregress(years, np.log(values))
    assert fit.annual_change == pytest.approx(np.expm1(line.slope))
    assert fit.r_squared == pytest.approx(line.rvalue**2)
    assert fit.fitted == pytest.approx(np.exp(line.intercept + line.slope * years))


def test_a_flat_series_has_no_r_squared_and_a_zero_no_fit():
    fit = trend.fit_exponential([0.7] * 7, range(7))
    assert fit.annual_change == 0 and np.isnan(fit.r_squared)
    with pytest.raises(ValueError, match="positive"):
        trend.fit_exponential([1, 0], [0, 1])


def test_credibility_and_the_claims_that_earn_it():
    assert credibility.square_root_credibility([-1, 1035, 20000], 11500) == pytest.approx([0, 0.3, 1])
    assert credibility.claims_for_square_root(0.3, 11500) == 1035
    assert credibility.buhlmann_credibility([-5, 0, 100], [5, 0, 300]).tolist() == [0, 0, 0.25]
    assert credibility.claims_for_buhlmann(0.25, 300) == 100


def test_chain_ladder_by_hand():
    triangle = [[100, 150, 165], [0, 50, np.nan], [120, np.nan, np.nan]]
    assert development.link_ratios(triangle)[0] == pytest.approx([1.5, 1.1])
    assert np.isnan(development.link_ratios(triangle)[1:]).all()
    links = development.volume_weighted_links(triangle)
    assert development.factors_to_ultimate(links, 1.05) == pytest.approx([2.31, 1.155, 1.05])
