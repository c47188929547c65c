import numpy as np
import pytest
from scipy import stats

from losscost.methods.intervals import (
    StandardError,
    central_interval,
    complement_error,
    draw_errors,
    experience_error,
    true_ratios,
)

WEIGHTS, CLAIMS = np.array([0.2, 0.3, 0.5]), np.array([150, 200, 250])


def exponential_years(rng):
    """Poisson counts of exponential claims, whose true ratio is 1 and whose claim variance is 2."""
    return rng.gamma(rng.poisson(CLAIMS)) / CLAIMS


def test_the_error_of_experience_is_that_of_compound_poisson_years():
    rng = np.random.default_rng(1)
    books = [exponential_years(rng) for _ in range(2000)]
    errors = [experience_error(ratios, WEIGHTS, CLAIMS, 1.0, 2.0).size for ratios in books]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(np.std(np.array(books) @ WEIGHTS), rel=0.04)


def test_scattered_years_widen_it_and_equal_years_leave_most_of_it():
    equal, scattered = (experience_error(r, WEIGHTS, CLAIMS, 1.0, 2.0) for r in ([1, 1, 1], [0.5, 1.6, 0.9]))
    by_count = np.sqrt(np.sum(WEIGHTS**2 * 2 / CLAIMS))
    assert 0.8 * by_count < equal.size < by_count < scattered.size / 2


def test_the_error_of_a_complement_is_right_on_average_and_follows_a_plain_gap():
    rng = np.random.default_rng(2)
    gaps = rng.normal(0, 0.06, 50_000) + rng.normal(0, 0.1, 50_000)
    assert np.sqrt(np.mean(complement_error(gaps, 0.1, 0.06) ** 2)) == pytest.approx(0.06, rel=0.01)
    assert complement_error(0.4, 0.001, 0.06) == pytest.approx(0.4, rel=0.001)
    assert complement_error(0.4, 0.0, 0.0) == 0


@pytest.mark.parametrize("degrees", [4, np.inf])
def test_the_draws_have_students_quantiles(degrees):
    low, high = central_interval(draw_errors(StandardError(0.1, degrees), [7], pairs=100_000))
    assert -low == pytest.approx(high) == pytest.approx(0.1 * stats.t.ppf(0.95, degrees), rel=0.01)


def test_true_ratios_stay_positive_and_finite():
    truths = true_ratios(0.01, [-50, 0, 50])
    assert truths[1] == 0.01 and (truths > 0).all() and np.isfinite(truths).all()
