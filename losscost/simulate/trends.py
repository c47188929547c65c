"""The trends that a ground-up trend implies once limits and deductibles stay fixed in dollars."""

from dataclasses import replace

import numpy as np

from losscost.simulate.curves import Curves
from losscost.simulate.policies import Policies
from losscost.simulate.scope import Floats
from losscost.simulate.segment import Segment

# From the middle of a review's weighted experience to the trend date. A year more or less moves a trend by
# about 0.0002.
_HORIZON = 4.0
LATEST_YEAR_BACK = 3.0  # years from the middle of the latest accident year to the trend date


def scale_before(segment: Segment, sample: Policies, years_back: float) -> Floats:
    """The scale of each policy's claim sizes some years before the trend date."""
    scale: Floats = sample.scale / (1 + segment.ground_up_trend) ** years_back
    return scale


def reviewed_occurrences(segment: Segment, sample: Policies) -> Floats:
    """Each policy's expected ground-up occurrences, or 0 if it is excess or its class has no loss cost."""
    rated = segment.classes["rated"].to_numpy()[sample.risk_class]
    weights: Floats = sample.occurrences * (rated & (sample.attachment == 0))
    return weights


def projection_trends(segment: Segment, sample: Policies) -> dict[str, float]:
    """By loss type and for `all`, the yearly trend that carries reviewed losses to the trend date.

    It includes the claims that inflation lifts over a deductible, so frequency trend is the ground-up one.
    """
    limit = np.minimum(sample.limit, segment.basic_limit)
    weights = reviewed_occurrences(segment, sample)
    then, future = (
        weights
        @ segment.curves.cost(sample.curve, scale_before(segment, sample, back), sample.deductible, limit)
        for back in (_HORIZON, 0.0)
    )
    ratios = dict(zip(segment.curves.loss_types, future / then, strict=True))
    ratios["all"] = (future @ segment.loads) / (then @ segment.loads)
    return {name: float(ratio ** (1 / _HORIZON) - 1) for name, ratio in ratios.items()}


def observed_trends(segment: Segment, sample: Policies, deductible: int, years: float) -> dict[str, float]:
    """By loss type, the yearly change in basic-limit cost per paid claim over the book's last years.

    Policies with a higher deductible are left out, and the others restated to this one. Where claims have
    causes, storms are left out too and the mix of the others is held, as in the review's trend data.
    """
    weights = reviewed_occurrences(segment, sample) * (sample.deductible <= deductible)
    scales = [scale_before(segment, sample, LATEST_YEAR_BACK + back) for back in (years, 0)]
    severities = np.zeros((len(scales), len(segment.curves.loss_types)))
    for curves in _by_cause(segment.curves):
        cost = [weights @ curves.cost(sample.curve, s, deductible, segment.basic_limit) for s in scales]
        claims = np.array([weights @ curves.claims(sample.curve, s, deductible) for s in scales])
        severities += claims.mean(axis=0) * np.array(cost) / claims
    changes = (severities[1] / severities[0]) ** (1 / years) - 1
    return dict(zip(segment.curves.loss_types, changes.tolist(), strict=True))


def _by_cause(curves: Curves) -> list[Curves]:
    """The occurrences of each cause but storms, on their own."""
    causes = dict.fromkeys(kind.cause for kind in curves.kinds if not kind.storm)
    masks = ([kind.cause == cause for kind in curves.kinds] for cause in causes)
    return [replace(curves, kind_shares=curves.kind_shares * np.array(mask)) for mask in masks]
