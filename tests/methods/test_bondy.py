import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.methods.bondy import bondy_ratio, bondy_tail


@pytest.mark.parametrize(
    ("before_last", "last", "expected"),
    [
        (1.008, 1.003, 1.003**0.3759),
        (0.96, 0.98, 0.98**0.4949),
        (1.001, 1.008, 1.008),  # growing
        (1.05, 0.98, 0.98),  # crossing 1
        (0.0, 0.5, 0.5),
        (np.nan, 1.2, 1.2),  # the second link
        (1.2, -0.5, -0.5),
    ],
)
def test_the_next_ratio_decays_only_when_the_last_two_do(before_last, last, expected):
    assert bondy_ratio(before_last, last) == pytest.approx(expected, abs=1e-5)


def test_the_tail_decays_no_more_slowly_than_allowed():
    tails = bondy_tail([1.002, 1.1, 0.9, 1.05, 1.2, 1.1], [1.002, 1.09, 1.01, 1.0, 0.0, -1.0])
    assert tails == pytest.approx([1.002**4, 1.09**4, 1.01**4, 1, 1, 1])
    assert bondy_tail(1.1, 1.09, max_decay=0.5) == pytest.approx(1.09)


@settings(derandomize=True, max_examples=40)
@given(st.floats(0.5, 2).filter(lambda link: abs(link - 1) > 0.01), st.floats(0.1, 0.79))
def test_the_tail_is_the_product_of_all_later_ratios(link, decay):
    last = link**decay
    assert bondy_ratio(link, last) == pytest.approx(last**decay)
    assert bondy_tail(link, last) == pytest.approx(np.prod(last ** (decay ** np.arange(1, 200))))


@pytest.mark.slow
def test_the_tail_agrees_with_chainladder():
    import chainladder as cl

    to_date = 1000 * np.cumprod([1, *(1.5 ** (0.6 ** np.arange(5)))])
    rows = [(2010 + y, 2010 + y + n, to_date[n]) for y in range(6) for n in range(6 - y)]
    frame = pd.DataFrame(rows, columns=["origin", "valued", "value"]).astype({"origin": str, "valued": str})
    triangle = cl.Triangle(frame, origin="origin", development="valued", columns="value", cumulative=True)
    theirs = cl.TailBondy(earliest_age=48).fit(cl.Development().fit_transform(triangle)).tail_
    links = to_date[1:] / to_date[:-1]
    assert bondy_tail(links[-2], links[-1]) == pytest.approx(theirs.to_numpy().item(), rel=1e-4)
