"""The size of loss from claims that deductibles hide and limits cut short: the product-limit estimate.

Sizes are grouped in layers, numbered from 1. `bounds` are their upper bounds, and one more layer holds all
that is above the last. Arrays have the layers on their last axis.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from losscost.methods.arrays import Floats, as_floats, divide

NEGLIGIBLE = 1e-6
"""A fraction of an occurrence below this counts as none."""


@dataclass(frozen=True)
class LayerCounts:
    """In each layer: occurrences seen to enter it, those that pass through, and what the others add in it."""

    at_risk: Floats
    survivors: Floats
    loss_in_layer: Floats

    def pooled(self) -> "LayerCounts":
        """The groups of the first axis taken together."""
        return LayerCounts(*(part.sum(axis=0) for part in (self.at_risk, self.survivors, self.loss_in_layer)))


@dataclass(frozen=True)
class LayerCurve:
    """For an occurrence that enters a layer: the chance that it passes, and its mean dollars there."""

    conditional_survival: Floats
    dollars_per_entrant: Floats

    @property
    def survival(self) -> Floats:
        """The chance of reaching each upper bound."""
        return as_floats(np.cumprod(np.nan_to_num(self.conditional_survival), axis=-1))

    @property
    def entering(self) -> Floats:
        """The chance of reaching each lower bound."""
        return np.insert(self.survival[..., :-1], 0, 1.0, axis=-1)

    @property
    def limited_average_severity(self) -> Floats:
        """At each upper bound."""
        return np.cumsum(self.entering * np.nan_to_num(self.dollars_per_entrant), axis=-1)

    def filled_from(self, other: "LayerCurve") -> "LayerCurve":
        """This curve, with the other's values in the layers that it lacks."""
        lacks = np.isnan(self.conditional_survival)
        return LayerCurve(
            np.where(lacks, other.conditional_survival, self.conditional_survival),
            np.where(lacks, other.dollars_per_entrant, self.dollars_per_entrant),
        )

    def mixed(self, weights: ArrayLike) -> "LayerCurve":
        """The mixture of the groups of the first axis. It is missing in a layer that nothing reaches."""
        entrants = as_floats(weights)[:, None] * self.entering
        reached = entrants.sum(axis=0)
        return LayerCurve(
            divide((entrants * self.conditional_survival).sum(axis=0), reached),
            divide((entrants * self.dollars_per_entrant).sum(axis=0), reached),
        )


def count_layers(
    layers: int,
    first_layer: ArrayLike,
    last_layer: ArrayLike,
    loss_layer: ArrayLike,
    occurrences: ArrayLike,
    loss_in_layer: ArrayLike,
) -> LayerCounts:
    """Count rows of occurrences, each with the first and last layers that its policy sees whole.

    `loss_layer` holds the size, and `loss_in_layer` is the row's total above that layer's lower bound.
    """
    layer = np.arange(1, layers + 1)[:, None]
    seen = (as_floats(first_layer) <= layer) & (layer <= as_floats(last_layer))
    passes, stops = seen & (as_floats(loss_layer) > layer), seen & (as_floats(loss_layer) == layer)

    def counted(rows: NDArray[np.bool_]) -> Floats:
        total = (rows * as_floats(occurrences)).sum(axis=1)
        return np.where(total < NEGLIGIBLE, 0.0, total)

    return LayerCounts(
        counted(passes | stops), counted(passes), (stops * as_floats(loss_in_layer)).sum(axis=1)
    )


def product_limit(counts: LayerCounts, bounds: ArrayLike) -> LayerCurve:
    """The curve that the counts show. It is missing in a layer with nothing at risk."""
    dollars = counts.survivors * np.diff(as_floats(bounds), prepend=0.0) + counts.loss_in_layer
    return LayerCurve(divide(counts.survivors, counts.at_risk), divide(dollars, counts.at_risk))


def completed_product_limit(counts: LayerCounts, bounds: ArrayLike) -> LayerCurve:
    """A whole curve for each group of the first axis, such as a payment lag.

    An empty layer takes the values of all groups pooled, or else the chance of passing the layer below.
    """
    curve = product_limit(counts, bounds).filled_from(product_limit(counts.pooled(), bounds))
    chances = np.insert(curve.conditional_survival, 0, 1.0, axis=-1)
    below = np.maximum.accumulate(np.where(np.isnan(chances), 0, np.arange(chances.shape[-1])), axis=-1)
    carried = np.take_along_axis(chances, below, axis=-1)[..., 1:]
    return curve.filled_from(LayerCurve(carried, np.diff(as_floats(bounds), prepend=0.0) * (1 + carried) / 2))


def posterior_shares(priors: ArrayLike, survival: ArrayLike, *, censored: bool = False) -> Floats:
    """By Bayes' rule, the chance that an occurrence in each layer belongs to each class of the first axis.

    `survival` is each class's at the upper bounds; the result has one more layer. A `censored` occurrence is
    known only to have reached its layer. So is one in a layer where no class stops, and one in a layer that
    no class reaches is shared like the highest that one does.
    """
    priors = as_floats(priors)[:, None]
    reaches = priors * np.insert(as_floats(survival), 0, 1.0, axis=-1)
    highest = np.flatnonzero(reaches.sum(axis=0) > 0)[-1]
    odds = reaches[:, np.minimum(np.arange(reaches.shape[1]), highest)]
    if not censored:
        stops = -np.diff(reaches, append=0.0, axis=-1)
        odds = np.where(stops.sum(axis=0) > 0, stops, odds)
    return as_floats(odds / odds.sum(axis=0))
