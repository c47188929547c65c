from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losscost.exhibits.report.svg import Plot, Series, Strip
from losscost.exhibits.report.svg.axes import axis_for

VALUES = st.lists(st.floats(-1e12, 1e12).map(lambda x: round(x, 6)) | st.just(np.nan), max_size=8)


@pytest.mark.parametrize(
    ("values", "style", "log", "labels"),
    [
        ([0, 0.093], "change", False, "0% +2% +4% +6% +8% +10%"),
        ([-0.06, 0.1], "change", False, "−5% 0% +5% +10%"),
        ([19400, 30100], "dollars", False, "$20K $25K $30K"),
        ([1, 1.006], "number", False, "0.995 1.000 1.005 1.010 1.015"),
        ([15, 243], "age", False, "15 75 135 195"),
        ([2015.25, 2018], "year", False, "2016 2017 2018"),
        ([1e5, 1e7], "dollars", True, "$100K $300K $1M $3M $10M"),
    ],
)
def test_ticks_are_round(values, style, log, labels):
    assert " ".join(axis_for(values, style, 6, log=log).ticks.values()) == labels


@settings(derandomize=True, max_examples=150, deadline=None)
@given(VALUES, st.sampled_from(["number", "change", "dollars", "count"]), st.integers(3, 7))
def test_an_axis_covers_its_values_with_distinct_labels(values, style, most):
    axis = axis_for(values, style, most)
    assert all(-1e-6 <= axis.share(value) <= 1 + 1e-6 for value in values if value == value)
    assert 2 <= len(set(axis.ticks.values())) == len(axis.ticks) <= most


def test_points_are_drawn_in_proportion():
    dots = Series("", "dots", 1, np.array([1, 2, np.nan, 4]), np.array([2010, 2011, 2012, 2013]))
    drawn = ElementTree.fromstring(Plot("", [dots], x="year", y="number", x_title="").svg(320))
    for name, sign in (("cx", 1), ("cy", -1)):
        one, two = (sign * (b - a) for a, b in pairwise(float(dot.get(name)) for dot in drawn.iter("circle")))
        assert one > 0 and two == pytest.approx(2 * one, abs=0.2)


def test_bars_leave_the_level_each_in_its_direction():
    bars = Series("", "bars", 1, np.array([-0.1, 0.2]))
    drawn = ElementTree.fromstring(Strip("<", ["a & b", "$x$"], [bars], style="change", level=0).svg(320))
    (left, short), (right, long) = ((float(b.get("x")), float(b.get("width"))) for b in drawn.iter("rect"))
    assert left + short == pytest.approx(right, abs=0.15) and long == pytest.approx(2 * short, abs=0.15)
    assert {"a & b", "$x$"} <= {label.text for label in drawn.iter("text")}
