"""Aggregate limits, risk load and consistency."""

import numpy as np
import pytest

from losscost.methods.aggregate_limits import MixedNegativeBinomial, aggregate_ratios
from losscost.methods.consistency import breaks_consistency, greatest_step, least_step
from losscost.methods.risk_load import expected, parameter_risk, process_risk, severity_scales
from losscost.methods.severity import MixedExponential

SIZE = MixedExponential(np.array([3_000, 40_000, 700_000]), np.array([0.6, 0.33, 0.07]))
COUNT = MixedNegativeBinomial(np.array([0.5, 0.4, 0.1]), np.array([1, 3, 0.5]), np.array([1e13, 2, 0.05]))


def ratios(aggregates, count=COUNT):
    return aggregate_ratios(SIZE.limited_average_severity, count, 100_000, aggregates)


def test_against_a_direct_simulation():
    rng, policies, aggregates = np.random.default_rng(0), 400_000, [50_000, 100_000, 333_333, 1_000_000]
    kind = rng.choice(3, policies, p=COUNT.weights)
    counts = rng.poisson(rng.gamma(COUNT.r[kind], 1 / COUNT.beta[kind]))
    sizes = rng.exponential(rng.choice(SIZE.means, counts.sum(), p=SIZE.weights))
    totals = np.bincount(np.repeat(np.arange(policies), counts), np.minimum(sizes, 100_000))
    simulated = [np.minimum(totals, limit).sum() / totals.sum() for limit in aggregates]
    assert ratios(aggregates) == pytest.approx(simulated, abs=0.004)


def test_against_panjers_recursion():
    step, steps = 200, 1500
    exceeds = np.diff(SIZE.limited_average_severity(step * np.arange(501))) / step
    size = -np.diff(exceeds, prepend=1, append=0)
    mixed = np.zeros(steps)
    for weight, r, beta in zip(COUNT.weights, COUNT.r, COUNT.beta, strict=True):
        total = np.zeros(steps)
        total[0] = np.exp(-r * np.log1p(exceeds[0] / beta))
        for k in range(1, steps):
            i = np.arange(1, min(k, 500) + 1)
            total[k] = np.sum((1 + (r - 1) * i / k) * size[i] * total[k - i]) / (beta + exceeds[0])
        mixed += weight * total
    kept = step * np.cumsum(1 - np.cumsum(mixed)) / (COUNT.mean * SIZE.limited_average_severity(100_000))
    assert ratios([100_000, 300_000]) == pytest.approx(kept[[499, 1499]], abs=1e-8)


def test_ratios_rise_ever_more_slowly_to_one_and_do_not_depend_on_each_other():
    found = ratios(np.arange(1, 12) * 100_000)
    assert (np.diff(found) > 0).all()
    assert (np.diff(found, 2) < 0).all()
    assert ratios([100_000])[0] == pytest.approx(found[0], abs=1e-9)
    assert ratios([2e7, 1e12]) == pytest.approx([1, 1], abs=1e-7)


def test_a_count_that_is_almost_poisson_keeps_its_precision():
    near, nearer = (MixedNegativeBinomial([1], [2 * beta], [beta]) for beta in (1e6, 1e14))
    assert ratios([100_000], nearer) == pytest.approx(ratios([100_000], near), abs=1e-6)


def test_the_scales_have_the_moments_of_a_normal():
    scales = np.array(severity_scales(0.01))
    moments = [expected((scales - 1) ** power) for power in range(1, 5)]
    assert moments == pytest.approx([0, 0.01, 0, 3e-4])


def test_risks_without_a_limit_have_their_textbook_form():
    scales, mean = np.array(severity_scales(0.02)), 500
    assert process_risk(scales * mean, 2 * (scales * mean) ** 2, 1.5) == pytest.approx(3.5 * 1.02 * mean**2)
    risk = parameter_risk(scales * mean, scales * mean, 0.005, 300, 100)
    assert risk == pytest.approx(2 * mean**2 * (0.005 * 300 * 1.02 + 100 * 0.02))


def test_steps_keep_the_cost_of_a_dollar_from_rising():
    assert least_step(1, [200, 50, 250], 1, 100).tolist() == [2, 1, 3]
    assert greatest_step([200, 250], 3, 100).tolist() == [6, 7]
    assert breaks_consistency([1, 0, 3, np.nan], [np.nan, 1, 2, 1]).tolist() == [False, True, True, False]
