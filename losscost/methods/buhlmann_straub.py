"""Empirical Bayes credibility: the Bühlmann-Straub variances, estimated from the risks' own years."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.averages import count, total, weighted_mean


@dataclass(frozen=True)
class Variances:
    within: float
    """Of a risk's ratio from year to year, at a volume of 1."""
    between: float
    """Of the risks' true ratios. The estimate can fall below 0."""

    @property
    def constant(self) -> float:
        """K of volume / (volume + K). It is infinite when the risks do not measurably differ."""
        return self.within / self.between if self.between > 0 else np.inf


def estimate_variances(ratios: ArrayLike, volumes: ArrayLike) -> Variances:
    """From a row for each risk and a column for each year. Years without a positive volume are skipped."""
    volumes = np.where((as_floats(volumes) > 0) & ~np.isnan(as_floats(ratios)), volumes, np.nan)
    means, sizes, years = weighted_mean(ratios, volumes), total(volumes), count(volumes)
    yearly = total(squared_deviation(volumes, ratios, means[:, None]))
    within = divide(total(yearly), total(np.maximum(years - 1, 0)))
    squares = total(squared_deviation(sizes, means, weighted_mean(means, sizes)))
    spread = total(volume_spread(sizes, total(sizes)))
    return Variances(
        float(within), float(between_variance(squares, count(means), within, spread, total(sizes)))
    )


def squared_deviation(volume: ArrayLike, ratio: ArrayLike, mean: ArrayLike) -> Floats:
    """One term of either variance's sum of squares."""
    return as_floats(as_floats(volume) * (as_floats(ratio) - as_floats(mean)) ** 2)


def volume_spread(volume: ArrayLike, total_volume: ArrayLike) -> Floats:
    """A risk's share of the volume times the others' share. The sum is 0 when one risk has it all."""
    share = divide(volume, total_volume)
    return as_floats(share * (1 - share))


def between_variance(
    squares: ArrayLike, risks: ArrayLike, within: ArrayLike, spread: ArrayLike, total_volume: ArrayLike
) -> Floats:
    """The unbiased estimate, from the sums of the two terms above over the risks."""
    excess = as_floats(squares) - (as_floats(risks) - 1) * as_floats(within)
    return divide(excess, as_floats(spread) * as_floats(total_volume))


def small_group_credibility(credibility: ArrayLike, risks: ArrayLike) -> Floats:
    """Raise a credibility by 3 / risks of what it lacks, since its constant came from so few risks."""
    floor = np.minimum(1.0, divide(3.0, risks))
    return as_floats((1 - floor) * as_floats(credibility) + floor)
