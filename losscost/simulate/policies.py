"""Drawing a segment's policies, and the claim rate at which each costs exactly what the truth says."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from losscost.simulate import auto_line, scope
from losscost.simulate.curves import shares
from losscost.simulate.scope import Flags, Floats, Ints
from losscost.simulate.segment import Market, Segment

_COMPANY_MIX = (0.5, 0.3, 0.2)
_STRIDES = np.sqrt([5, 2, 3, 7, 11, 13, 17, 19]) % 1
_SIZE_SPREAD = 0.5
_CANCELLED = 0.04


@dataclass(frozen=True)
class Policies:
    """Columns of equal length. Codes are positions in the segment's or the market's lists."""

    company: Ints
    state: Ints
    territory: Ints
    risk_class: Ints
    type_of_policy: Ints
    claims_made: Flags
    effective: Ints
    expiration: Ints
    end: Ints  # of cover: the expiration, or the day of a cancellation
    limit: Floats
    deductible: Ints
    attachment: Ints
    vehicle_age: Ints
    price: Ints
    exposure: Floats  # for the full term, after any audit
    loss_cost: Floats  # that exposure at today's manual
    curve: Ints
    scale: Floats  # of claim sizes, at the trend date
    occurrences: Floats  # expected from the ground up, while covered
    limit_factor: Floats  # the true cost at the policy's terms over that at the basic limit

    def __len__(self) -> int:
        return len(self.state)

    @property
    def retention(self) -> Ints:
        return self.deductible + self.attachment


def pick(weights: ArrayLike, uniform: Floats) -> Ints:
    """The level that each uniform draw falls in. `weights` is one row for all draws, or a row for each."""
    edges = np.cumsum(shares(weights), axis=-1)[..., :-1]
    if edges.ndim == 1:
        return np.searchsorted(edges, uniform, side="right")
    level: Ints = (edges <= uniform[:, None]).sum(axis=1)
    return level


@cache
def _writing_days(line: str) -> tuple[Ints, Floats]:
    """The days on which policies begin, and their volume. One company wrote GL before the others."""
    first = scope.FIRST_GL_YEAR if line == "gl" else scope.FIRST_YEAR
    days = np.arange(scope.day_of(date(first, 1, 1)), scope.day_of(scope.EVALUATION_DATE) + 1)
    volume = np.exp(-scope.GROWTH * scope.years_to_trend_date(days))
    return days, volume * np.where(_all_companies(days), 1, _COMPANY_MIX[0])


def share_of_years(line: str, years: int) -> float:
    """The share of a line's policies that is earned in its latest accident years."""
    days, volume = _writing_days(line)
    start, end = (scope.day_of(date(scope.LATEST_YEAR + 1 - back, 1, 1)) for back in (years, 0))
    earned = np.maximum(np.minimum(days + 365, end) - np.maximum(days, start), 0) / 365
    return float(earned @ shares(volume))


def _all_companies(days: Ints) -> Flags:
    return days >= scope.day_of(date(scope.FIRST_YEAR, 1, 1))


def draw_policies(rng: np.random.Generator, market: Market, segment: Segment, count: int) -> Policies:
    # Evenly spread draws, in any leading part too: a small book leaves no state or year empty by chance.
    even = (rng.random((len(_STRIDES), 1)) + _STRIDES[:, None] * np.arange(count)) % 1
    days, volume = _writing_days(segment.line)
    effective = days[pick(volume, even[0])]
    state = pick(market.state_mix, even[1])
    territory = pick(market.territory_mix[state], even[2])
    risk_class = pick(segment.classes["weight"], even[3])
    type_of_policy = pick(segment.type_mix, even[4])
    term = pick(segment.terms["weight"], even[5])
    of_class = {
        name: column.to_numpy()[risk_class]
        for name, column in segment.classes.select_dtypes("number").items()
    }
    of_term = {name: column.to_numpy()[term] for name, column in segment.terms.items()}

    expiration = scope.a_year_after(effective)
    end = np.where(rng.random(count) < _CANCELLED, effective + rng.integers(30, 330, count), expiration)
    years_ahead = scope.years_to_trend_date((effective + end) / 2)
    inflation = (1 + of_class["exposure_trend"]) ** years_ahead

    rate = segment.loss_costs[state, risk_class, territory] / of_class["unit"] * of_term["factor"]
    rate = rate * segment.package_factors[state, type_of_policy]
    scale = of_class["size_factor"]
    age = price = np.zeros(count, dtype=np.int64)
    if segment.vehicles:
        age = pick(np.ones(len(auto_line.AGE_FACTORS)), even[6]) + 1
        price = np.round(auto_line.MEDIAN_PRICE * np.exp(rng.normal(0, 0.3, count)) / inflation**2).astype(
            np.int64
        )
        band = np.searchsorted(auto_line.PRICE_BANDS, price, side="right") - 1
        vehicle = auto_line.AGE_FACTORS[age - 1] * auto_line.PRICE_FACTORS[band]
        rate, scale = rate * vehicle, scale * vehicle * inflation

    size = segment.policy_size * of_term["size"] * rng.lognormal(-(_SIZE_SPREAD**2) / 2, _SIZE_SPREAD, count)
    exposure = np.maximum(np.round(size / inflation / rate), 1)
    loss_cost = exposure * rate
    needed = (
        segment.needed[state]
        * segment.type_relativities[state, type_of_policy]
        * segment.class_relativities[state, risk_class]
        * segment.territory_relativities[state, territory]
    )
    curve = of_class["curve"] + of_term["curve"]
    limit = 100 * exposure if segment.line == "property" else of_term["limit"]
    basic = segment.curves.cost(curve, scale, of_term["deductible"], np.minimum(limit, segment.basic_limit))
    total = segment.curves.cost(curve, scale, of_term["deductible"] + of_term["attachment"], limit)
    at_trend_date = loss_cost * inflation * needed / (basic * segment.loads).sum(axis=1)
    covered = (end - effective) / (expiration - effective)
    return Policies(
        company=pick(_COMPANY_MIX, even[7]) * _all_companies(effective),
        state=state,
        territory=territory,
        risk_class=risk_class,
        type_of_policy=type_of_policy,
        claims_made=(rng.random(count) < 0.02) & (segment.line == "gl"),
        effective=effective,
        expiration=expiration,
        end=end,
        limit=limit,
        deductible=of_term["deductible"],
        attachment=of_term["attachment"],
        vehicle_age=age,
        price=price,
        exposure=exposure,
        loss_cost=loss_cost,
        curve=curve,
        scale=scale,
        occurrences=at_trend_date * covered / (1 + segment.frequency_trend) ** years_ahead,
        limit_factor=total.sum(axis=1) / basic.sum(axis=1),
    )
