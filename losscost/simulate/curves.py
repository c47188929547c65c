"""What an occurrence costs and how long it takes to settle.

Ground-up sizes are mixed exponentials, so every expected cost has a closed form. These formulas stay apart
from `losscost.methods` on purpose: they are the answers that those methods are checked against.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from losscost.simulate.scope import GROWTH, Floats, Ints

PROMPT, SLOW, CONTESTED = range(3)


@dataclass(frozen=True)
class Kind:
    """A kind of occurrence. `other_type` takes `other_share` of the indemnity and none of the ALAE."""

    loss_type: str
    other_type: str | None = None
    other_share: float = 0.0
    cause: str | None = None
    storm: bool = False


@dataclass(frozen=True)
class Curves:
    """A segment's size-of-loss curves at the trend date. They share components and differ in weights."""

    means: Floats  # by component
    weights: Floats  # by curve and component
    alae: Floats  # the mean, by component
    kinds: tuple[Kind, ...]
    kind_shares: Floats  # by curve, component and kind
    speed_shares: Floats  # by component and speed
    prompt_years: float  # a prompt claim settles evenly within this time, which is under a year
    slow_years: (
        float  # a slow one after an exponential wait with this mean; a contested one a year later still
    )

    @property
    def loss_types(self) -> list[str]:
        named = [name for kind in self.kinds for name in (kind.loss_type, kind.other_type) if name]
        return list(dict.fromkeys(named))

    def reaching(self, curve: Ints, scale: Floats, retention: ArrayLike) -> Floats:
        """By risk and component, the chance of an occurrence of that component above the retention."""
        depth = np.asarray(retention) / scale
        chance: Floats = self.weights[curve] * np.exp(-depth[:, None] / self.means)
        return chance

    def cost(self, curve: Ints, scale: Floats, retention: ArrayLike, limit: ArrayLike) -> Floats:
        """By risk and loss type, the expected indemnity and ALAE of one ground-up occurrence."""
        reaching = self.reaching(curve, scale, retention) * scale[:, None]
        limited = self.means * -np.expm1(-(np.asarray(limit) / scale)[:, None] / self.means)
        indemnity, alae = self._type_shares()
        cost = np.empty((len(curve), len(self.loss_types)))
        for each in range(len(self.weights)):
            rows = curve == each
            cost[rows] = np.einsum("nk,kl->nl", reaching[rows] * limited[rows], indemnity[each])
            cost[rows] += np.einsum("nk,kl->nl", reaching[rows] * self.alae, alae[each])
        return cost

    def claims(self, curve: Ints, scale: Floats, retention: ArrayLike) -> Floats:
        """By risk and loss type, the chance that a ground-up occurrence leads to a payment."""
        paid = np.array(
            [[name in (k.loss_type, k.other_type) for name in self.loss_types] for k in self.kinds]
        )
        reaching = self.reaching(curve, scale, retention)
        chance: Floats = np.einsum("nk,nkl->nl", reaching, (self.kind_shares @ paid)[curve])
        return chance

    def _type_shares(self) -> tuple[Floats, Floats]:
        first = np.array([[name == kind.loss_type for name in self.loss_types] for kind in self.kinds])
        other = np.array([[name == kind.other_type for name in self.loss_types] for kind in self.kinds])
        share = np.array([[kind.other_share] for kind in self.kinds])
        return self.kind_shares @ (first * (1 - share) + other * share), self.kind_shares @ first

    def survival(self, curve: int, size: float) -> float:
        return float(self.weights[curve] @ np.exp(-size / self.means))

    def limited_average(self, curve: int, limits: ArrayLike) -> Floats:
        depth = np.asarray(limits, dtype=np.float64)[..., None] / self.means
        average: Floats = (self.means * -np.expm1(-depth)) @ self.weights[curve]
        return average

    def limited_square(self, curve: int, limits: ArrayLike) -> Floats:
        depth = np.asarray(limits, dtype=np.float64)[..., None] / self.means
        square: Floats = (2 * self.means**2 * (-np.expm1(-depth) - depth * np.exp(-depth))) @ self.weights[
            curve
        ]
        return square

    def settled_by(self, curve: int, lags: int) -> Floats:
        """The share of an accident year's occurrences that is paid by the end of lag 1, 2, ..."""
        into_year = (np.arange(1000) + 0.5) / 1000
        wait = np.arange(1, lags + 1)[:, None] - into_year
        by_speed = [
            np.minimum(wait / self.prompt_years, 1),
            -np.expm1(-wait / self.slow_years),
            -np.expm1(-np.maximum(wait - 1, 0) / self.slow_years),
        ]
        volume = np.exp(GROWTH * into_year)
        settled: Floats = (
            self.weights[curve] @ self.speed_shares @ (np.array(by_speed) @ volume / volume.sum())
        )
        return settled


def shares(weights: ArrayLike) -> Floats:
    """Scale the last axis to total 1."""
    values = np.asarray(weights, dtype=np.float64)
    scaled: Floats = values / values.sum(axis=-1, keepdims=True)
    return scaled


def pareto_weights(means: Floats, size: float, shape: float) -> Floats:
    """Weights on geometrically spaced means whose mixture follows (1 + x / size)^-shape."""
    return shares((size / means) ** shape * np.exp(-size / means))


def largeness(means: Floats, midpoint: float) -> Floats:
    """From 0 for components far below the midpoint to 1 for those far above."""
    return means / (means + midpoint)


def liability_speeds(means: Floats) -> Floats:
    large = largeness(means, 40_000)
    return shares(np.column_stack([0.80 - 0.72 * large, 0.17 + 0.28 * large, 0.03 + 0.44 * large]))


def first_party_curves(
    means: ArrayLike, weights: ArrayLike, kinds: tuple[Kind, ...], kind_shares: ArrayLike, alae: float
) -> Curves:
    """One light-tailed curve that settles within months. `alae` is a share of the ground-up size."""
    sizes = np.asarray(means, dtype=np.float64)
    return Curves(
        means=sizes,
        weights=shares(weights)[None, :],
        alae=alae * sizes,
        kinds=kinds,
        kind_shares=np.broadcast_to(shares(kind_shares), (1, len(sizes), len(kinds))),
        speed_shares=np.tile([0.92, 0.08, 0.0], (len(sizes), 1)),
        prompt_years=0.25,
        slow_years=0.5,
    )
