"""Where the data ends and the Pareto takes over."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from losscost.methods.pareto import fit_pareto_shape
from losscost.methods.survival import NEGLIGIBLE, LayerCounts, LayerCurve
from losscost.reviews.ilf.settings import IlfSettings

FEWEST_OCCURRENCES = 10
"""A shape that rests on fewer has a standard error of over a third of itself."""


@dataclass(frozen=True)
class Tail:
    truncation_point: int
    shape: float
    occurrences: float
    """Those that end in the layers of the fit."""


def fit_tail(
    settings: IlfSettings, counts: LayerCounts, curve: LayerCurve, point: int, floor: int = 0
) -> Tail | None:
    """The complement's tail above a point, from no layer below `floor`. None if it is above the data."""
    upper = np.array(settings.severity.layers, dtype=np.float64)
    lower = np.append(0.0, upper[:-1])
    low, high = (multiple * point for multiple in settings.severity.tail_window)
    within: NDArray[np.bool_] = (lower >= max(low, floor) * (1 - 1e-12)) & (upper <= high * (1 + 1e-12))
    used = within & (counts.at_risk > 0) & ~np.isnan(curve.conditional_survival)
    stopped = float((counts.at_risk - counts.survivors)[used].sum())
    last = settings.severity.layers.index(point)
    if stopped < NEGLIGIBLE or counts.survivors[last] == 0 or curve.survival[last] <= 0:
        return None
    try:
        shape = fit_pareto_shape(
            lower[used], upper[used], counts.at_risk[used], curve.conditional_survival[used]
        )
    except ValueError:
        return None
    return Tail(point, shape, stopped)


def choose_tail(
    settings: IlfSettings, counts: LayerCounts, curve: LayerCurve, point: int | None
) -> Tail | None:
    """The tail above the selected point, or else above the highest lower one that has enough occurrences.

    The search uses no layer below the basic limit. Survival falls more slowly there than among large losses,
    so those layers would overstate every factor.
    """
    if point is not None and (selected := fit_tail(settings, counts, curve, point)):
        return selected
    lowest = None
    for bound in reversed(settings.severity.layers):
        if settings.limits.basic <= bound < (point or np.inf):
            lowest = fit_tail(settings, counts, curve, bound, settings.limits.basic) or lowest
            if lowest and lowest.occurrences >= settings.severity.tail_occurrences:
                return lowest
    return lowest if lowest and lowest.occurrences >= FEWEST_OCCURRENCES else None
