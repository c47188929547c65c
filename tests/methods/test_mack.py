import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.methods.development import factors_to_ultimate, volume_weighted_links
from losscost.methods.mack import link_variances, mack_standard_errors
from tests.triangles.samples import random_triangle, sample

NAN = np.nan


@pytest.mark.parametrize(("name", "published"), [("genins", 2_447_095), ("raa", 26_909)])
def test_taylor_ashe_and_raa_match_chainladder_and_the_published_totals(name, published):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import chainladder

        fitted = chainladder.Development(sigma_interpolation="mack").fit_transform(
            chainladder.load_sample(name)
        )
        model = chainladder.MackChainladder().fit(fitted)
        by_year = np.nan_to_num(model.mack_std_err_.values[0, 0, :, -1])
        total = model.total_mack_std_err_.to_numpy().item()
    triangle = sample(name).to_numpy()
    errors = mack_standard_errors(triangle)
    assert errors.by_year == pytest.approx(by_year, rel=1e-9)
    assert errors.total == pytest.approx(total, rel=1e-9)
    assert round(float(errors.total)) == published
    factors = factors_to_ultimate(volume_weighted_links(triangle))
    assert factors[:-1] == pytest.approx(fitted.cdf_.values.ravel(), rel=1e-12)


def test_a_small_triangle_by_hand():
    # The link is 2 and sigma squared is 2 x 100 x 0.5^2. The year at 50 has 50 x 50 + 50^2 x 50 / 200.
    errors = mack_standard_errors([[100, 150], [100, 250], [50, NAN]])
    assert errors.by_year == pytest.approx([0, 0, 3125**0.5])


def test_no_answer_is_missing_and_no_variation_is_zero():
    assert np.isnan(mack_standard_errors([[1, 2], [1, NAN]]).total)
    assert np.isnan(mack_standard_errors([[1, 2], [1, 3], [-1, NAN]]).by_year).tolist() == [
        False,
        False,
        True,
    ]
    steady = np.where(np.isnan(random_triangle(0, 4)), NAN, [1, 2, 4, 8])
    assert link_variances(steady).tolist() == [0, 0, 0]
    assert mack_standard_errors(steady).total == 0


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 10**6), st.floats(0.001, 1000))
def test_errors_scale_with_the_values_and_are_the_same_in_a_batch(seed, scale):
    triangle = random_triangle(seed)
    alone, batch = mack_standard_errors(triangle), mack_standard_errors([triangle, triangle * scale])
    assert batch.total == pytest.approx([alone.total, alone.total * scale])
    assert alone.total >= np.sqrt((alone.by_year**2).sum())
