"""Severity curves, the product-limit estimate, the Pareto tail and payment lags."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from losscost.methods.bisection import crossing
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.methods.pareto import fit_pareto_shape, pareto_conditional_survival, pareto_dollars_per_entrant
from losscost.methods.payment_lags import fit_lags, relative_frequency, total_frequency
from losscost.methods.severity import MixedExponential, fit_mixed_exponential
from losscost.methods.survival import (
    LayerCounts,
    LayerCurve,
    completed_product_limit,
    count_layers,
    posterior_shares,
    product_limit,
)
from tests.reviews.ilf.occurrences import layer_rows

CURVE = MixedExponential([2_000, 30_000, 900_000], [0.7, 0.28, 0.02])


def counted(paid, attachment, limit, bounds):
    rows = layer_rows(np.array(paid), np.array(attachment), np.array(limit), 1.0, bounds)
    columns = ["first_layer", "last_layer", "loss_layer", "occurrences", "loss_in_layer"]
    return count_layers(len(bounds), *(rows[name] for name in columns))


@pytest.mark.parametrize("limit", [1_000, 100_000, 5_000_000])
def test_limited_moments_are_integrals_of_survival(limit):
    def integral(function):
        return integrate.quad(function, 0, limit, points=[limit / 1000, limit / 30], limit=200)[0]

    assert CURVE.limited_average_severity(limit) == pytest.approx(integral(CURVE.survival))
    assert CURVE.limited_second_moment(limit) == pytest.approx(integral(lambda x: 2 * x * CURVE.survival(x)))


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.lists(st.tuples(st.floats(2, 6.5), st.floats(0.001, 1)), min_size=1, max_size=5))
def test_the_fit_recovers_any_mixture(parts):
    logs, weights = np.array([*parts, (7.0, 0.001)]).T
    true, sizes = MixedExponential(10**logs, weights / weights.sum()), np.geomspace(10, 1e8, 60)
    fitted = fit_mixed_exponential(sizes, true.survival(sizes), 1e8)
    assert np.sum(fitted.weights) == pytest.approx(1)
    assert np.min(fitted.weights) > 0
    assert np.max(fitted.means) <= 1e8
    limits = [25_000, 1e6, 1e7]
    assert fitted.limited_average_severity(limits) == pytest.approx(
        true.limited_average_severity(limits), 1e-3
    )


def test_the_fit_refuses_a_survival_of_zero():
    with pytest.raises(ValueError, match="positive"):
        fit_mixed_exponential([10, 100], [0.5, 0], 1e6)


def test_the_filings_twelve_occurrences():
    paid = [5, 5, 15, 5, 5, 15, 25, 10, 15, 25, 30, 50]
    attachment = [0, 0, 0, 7.5, 0, 0, 0, 15, 0, 0, 0, 15]
    limit, bounds = np.repeat([15, 30, 100], 4), [10_000, 20_000, 40_000]
    curve = product_limit(counted(*(1000 * np.array(x) for x in (paid, attachment, limit)), bounds), bounds)
    assert curve.conditional_survival == pytest.approx([6 / 9, 3 / 6, 1 / 4])
    assert curve.survival == pytest.approx([2 / 3, 1 / 3, 1 / 12])
    assert curve.limited_average_severity == pytest.approx([8333.33, 13055.56, 16388.89], abs=0.005)


def test_with_limits_on_the_bounds_it_is_scipys_kaplan_meier():
    rng, bounds = np.random.default_rng(1), [100, 300, 1000, 3000]
    size, limit = rng.exponential(900, 500), rng.choice([300, 1000, 1e6], 500)
    paid = np.minimum(size, limit)
    theirs = stats.ecdf(stats.CensoredData.right_censored(paid, size >= limit)).sf.evaluate(bounds)
    assert product_limit(counted(paid, 0 * paid, limit, bounds), bounds).survival == pytest.approx(theirs)


def test_an_empty_layer_takes_all_groups_and_then_the_layer_below():
    at_risk, survivors = np.array([[[0, 10, 4, 0], [0, 10, 0, 0]], [[0, 4, 1, 0], [0, 8, 0, 0]]], dtype=float)
    curve = completed_product_limit(LayerCounts(at_risk, survivors, 0 * at_risk), [10, 20, 30, 50])
    assert curve.conditional_survival.tolist() == [[1, 0.4, 0.25, 0.25], [1, 0.8, 0.25, 0.25]]
    assert curve.dollars_per_entrant[1].tolist() == [10, 8, 2.5, 12.5]


def test_a_mixture_has_the_mixed_survival_and_severity():
    parts = LayerCurve(np.array([[0.5, 0.0, 0.3], [0.9, 0.0, 0.1]]), np.array([[7.0, 3, 1], [9, 5, 2]]))
    mixed = parts.mixed([0.25, 0.75])
    assert mixed.survival == pytest.approx([0.8, 0, 0])
    assert np.isnan(mixed.conditional_survival[2])
    assert mixed.limited_average_severity == pytest.approx([0.25, 0.75] @ parts.limited_average_severity)


def test_bayes_shares_and_their_fallbacks():
    survival = [[0.99, 0.99, 0.0], [0.97, 0.97, 0.0]]
    shares, reached = posterior_shares([0.6, 0.4], survival), 0.6 * 0.99 / (0.6 * 0.99 + 0.4 * 0.97)
    assert shares[:, 0] == pytest.approx([1 / 3, 2 / 3])
    assert shares[0, 1:] == pytest.approx([reached] * 3)  # nothing stops in layer 2, or reaches layer 4
    assert posterior_shares([0.6, 0.4], survival, censored=True)[0, :2] == pytest.approx([0.6, reached])


def test_a_layer_is_weighted_by_its_occurrences():
    assert credibility_weighted(buhlmann_credibility(100, 300), 0.6, 0.8) == pytest.approx(0.75)


@pytest.mark.parametrize("shape", [0.4, 1.0, 2.5])
def test_pareto_layers_against_scipy(shape):
    law = stats.pareto(shape, scale=200)
    assert pareto_conditional_survival(shape, 200, 500) == pytest.approx(law.sf(500))
    assert pareto_dollars_per_entrant(shape, 200, 500) == pytest.approx(integrate.quad(law.sf, 200, 500)[0])


def test_the_pareto_shape_maximises_the_likelihood():
    lower, upper, at_risk, passing = np.array([[1, 2, 3], [2, 3, 8], [90, 30, 4], [0.4, 0.7, 0.25]])
    width = np.log(upper / lower)

    def loss(g):
        return -np.sum(at_risk * (-passing * g * width + (1 - passing) * np.log(1 - np.exp(-g * width))))

    best = optimize.minimize_scalar(loss, bounds=(0.01, 20)).x
    assert fit_pareto_shape(lower, upper, at_risk, passing) == pytest.approx(best, abs=1e-4)
    for share in (0, 1):
        with pytest.raises(ValueError, match="needs"):
            fit_pareto_shape(lower, upper, at_risk, [share] * 3)


def test_a_crossing_beyond_the_range_is_its_end():
    assert [crossing(lambda x, root=root: x - root, 0, 1) for root in (-1, 0.3, 2)] == [0, 0.3, 1]


def test_lag_weights():
    ratios = 0.52970172, 0.26888736, 0.50983477
    weights = relative_frequency(*ratios, range(1, 8), 7) / total_frequency(*ratios)
    assert total_frequency(*ratios) == pytest.approx(1.82027740, abs=1e-8)
    assert (weights[-1], weights.sum()) == pytest.approx((0.01078548, 1), abs=1e-8)


def test_the_lag_fit():
    counts = {
        2013: {3: 60, 4: 35, 5: 15},
        2014: {2: 300, 3: 80, 4: 40},
        2015: {1: 1000, 2: 500, 3: 120},
        2016: {1: 1100, 2: 560},
        2017: {1: 1200},
    }
    rows = np.array([(year, *pair) for year, lags in counts.items() for pair in lags.items()]).T
    assert fit_lags(*rows, (2015, 2017)) == pytest.approx([0.502589, 0.249027, 0.522027], abs=5e-7)


@pytest.mark.parametrize(
    "counts", [[], [9, 5, 2], [9, 5, 2, 0, 0], [0, 5, 2, 1, 1], [9, 5, 2, 3, 4], [0] * 5]
)
def test_lags_with_no_finite_fit_are_refused(counts):
    with pytest.raises(ValueError, match="lags"):
        fit_lags([2000] * len(counts), range(1, len(counts) + 1), counts, (2000, 1999 + max(len(counts), 1)))
