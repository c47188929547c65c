"""One segment's coverage: who buys it, what the manual charges, and what it truly costs.

State, territory, class, type of policy and terms are drawn independently, and each true relativity averages 1
over its mix. So `needed` is exactly a state's true experience ratio at the trend date.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.simulate.curves import Curves, shares
from losscost.simulate.scope import TERRITORIES, TYPES_OF_POLICY, YEARS, Floats

BASIC_LIMIT = 100_000


@dataclass(frozen=True)
class Market:
    """What every line shares."""

    states: tuple[str, ...]
    state_mix: Floats
    territory_mix: Floats  # by state and territory
    storms: Floats  # by state and year: storm claims over their long-run normal

    @classmethod
    def draw(cls, rng: np.random.Generator, states: tuple[str, ...]) -> "Market":
        return cls(
            states,
            shares(rng.uniform(0.7, 1.5, len(states))),
            shares(rng.uniform(0.7, 1.5, (len(states), len(TERRITORIES)))),
            rng.gamma(2.5, 1 / 2.5, (len(states), len(YEARS))),
        )


@dataclass(frozen=True)
class Segment:
    line: str
    coverage: str
    name: str  # the review's segment; for property, the coverage
    policy_share: float  # of the book's policies
    policy_size: float  # the mean aggregate loss cost of one, at the trend date

    classes: pd.DataFrame  # see `class_plan`
    terms: pd.DataFrame  # see `policy_terms`
    type_mix: Floats  # by type of policy

    loss_costs: Floats  # by state, class and territory, with the class factor
    package_factors: Floats  # by state and type of policy

    type_relativities: Floats  # by state and type of policy
    class_relativities: Floats  # by state and class
    territory_relativities: Floats  # by state and territory
    needed: Floats  # by state

    curves: Curves
    ground_up_trend: float
    frequency_trend: float = 0.0
    basic_limit: float = np.inf
    expense_factors: dict[str, float] = field(
        default_factory=dict
    )  # by loss type, for what records leave out
    multistate: bool = False
    vehicles: bool = False  # rated by age and price too, whose drift is then the exposure trend
    rate_changes: Floats = field(default_factory=lambda: np.zeros(len(YEARS)))  # each 1 July

    @property
    def loads(self) -> Floats:
        return np.array([self.expense_factors.get(name, 1.0) for name in self.curves.loss_types])

    @property
    def rated_mix(self) -> Floats:
        return shares((self.classes["weight"] * self.classes["rated"]).to_numpy())

    @property
    def exposure_trend(self) -> float:
        return float(self.rated_mix @ self.classes["exposure_trend"].to_numpy())


def class_plan(first_code: int, count: int, **columns: object) -> pd.DataFrame:
    """Classes numbered in order. `unit` is the exposure per loss cost; `size_factor` scales claims."""
    defaults = {
        "class_code": [f"{first_code + index:05d}" for index in range(count)],
        "class_group": "01",
        "weight": 1.0,
        "rated": True,
        "curve": 0,
        "exposure_trend": 0.0,
        "unit": 1,
        "size_factor": 1.0,
    }
    return pd.DataFrame(defaults | columns)


def policy_terms(limits: dict[float, float], deductibles: dict[int, float]) -> pd.DataFrame:
    """Each limit with each deductible. `factor` is the manual's; `curve` is added to the class's."""
    rows = [(float(limit), d, a * b) for limit, a in limits.items() for d, b in deductibles.items()]
    terms = pd.DataFrame(rows, columns=["limit", "deductible", "weight"])
    return terms.assign(attachment=0, factor=1.0, curve=0, size=1.0)


def average_cost(curves: Curves, curve: ArrayLike, retention: float, limit: float) -> float:
    """The expected cost of a ground-up occurrence, averaged over some curves."""
    chosen = np.atleast_1d(curve)
    return float(curves.cost(chosen, np.ones(len(chosen)), retention, limit).sum(axis=1).mean())


def relativities(
    rng: np.random.Generator, mix: ArrayLike, spread: float, rows: int, *, shared: bool = False
) -> Floats:
    """Rows of lognormal relativities that each average 1 over the mix; `shared` makes the rows alike."""
    weights = shares(mix)
    drawn = np.exp(rng.normal(0, spread, (1 if shared else rows, weights.shape[-1])))
    drawn = np.broadcast_to(drawn, (rows, weights.shape[-1]))
    balanced: Floats = drawn / (drawn * weights).sum(axis=1, keepdims=True)
    return balanced


def implicit_factors(rng: np.random.Generator, rows: int, *, shared: bool = False) -> Floats:
    factors = np.ones((rows, len(TYPES_OF_POLICY)))
    factors[:, 1:] = rng.uniform(0.76, 1.02, (1 if shared else rows, len(TYPES_OF_POLICY) - 1)).round(3)
    return factors


def type_mix(packages: str) -> Floats:
    """Three tenths monoline, and the rest shared equally by the packages named."""
    sold = np.array([name in packages.split() for name in TYPES_OF_POLICY[1:]])
    return np.concatenate([[0.3], 0.7 * shares(sold)])


def past_changes(rng: np.random.Generator) -> Floats:
    """A change for each year up to that of the loss costs now in force."""
    return np.append(rng.normal(0.02, 0.025, len(YEARS) - 1).round(3), 0.0)
