"""Drawing occurrences, and the transactions that report, re-reserve and settle them. Money is in cents."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from losscost.simulate import scope
from losscost.simulate.curves import CONTESTED, PROMPT
from losscost.simulate.policies import Policies, pick
from losscost.simulate.scope import Flags, Floats, Ints
from losscost.simulate.segment import Market, Segment

AMOUNTS = ("paid_indemnity", "paid_alae", "reserve_indemnity", "reserve_alae")
_UNFOUNDED = 0.03  # of liability claims
_PAID_ON_NOTICE = 0.7  # of prompt claims
_REVISED = 0.5  # of the others
_RECOVERED = 0.06  # of collision claims


@dataclass(frozen=True)
class _Occurrences:
    policy: Ints
    accident: Floats  # with the time of day
    wait: Floats  # days until settlement
    prompt: Flags
    kind: Ints
    indemnity: Floats  # dollars, net of the retention and within the limit
    alae: Floats
    founded: Flags  # the others are reserved, and closed without payment


def draw_losses(
    rng: np.random.Generator, market: Market, segment: Segment, policies: Policies
) -> pd.DataFrame:
    """One row a loss record booked by the evaluation date."""
    claims = _occurrences(rng, market, segment, policies)
    events = _payments(rng, segment, claims) if segment.vehicles else _case_history(rng, policies, claims)
    booked = events["accounting_date"].to_numpy() <= scope.day_of(scope.EVALUATION_DATE)
    rows = _by_loss_type(segment, claims, events[booked])
    occurrence = rows["occurrence"].to_numpy()
    return rows.assign(
        policy=claims.policy[occurrence],
        accident_date=claims.accident[occurrence].astype(np.int64),
        kind=claims.kind[occurrence],
    )


def _occurrences(
    rng: np.random.Generator, market: Market, segment: Segment, policies: Policies
) -> _Occurrences:
    curves = segment.curves

    def scale_at(policy: Ints, day: Floats) -> Floats:
        return policies.scale[policy] / (1 + segment.ground_up_trend) ** scope.years_to_trend_date(day)

    # Only occurrences that pass the retention are drawn. An exponential beyond it is the same exponential.
    everyone = np.arange(len(policies))
    middle = (policies.effective + policies.end) / 2
    reaching = curves.reaching(policies.curve, scale_at(everyone, middle), policies.retention)
    storm = np.array([kind.storm for kind in curves.kinds])
    worst = np.ones(len(policies))
    for day in (policies.effective, policies.end) if storm.any() else ():
        worst = np.maximum(worst, market.storms[policies.state, scope.year_index(day)])
    expected = policies.occurrences * reaching.sum(axis=1)
    unfounded = _UNFOUNDED if np.isfinite(segment.basic_limit) else 0
    policy = np.repeat(everyone, rng.poisson(expected * worst / (1 - unfounded)))

    accident = rng.uniform(policies.effective[policy], policies.end[policy])
    component = pick(reaching[policy], rng.random(len(policy)))
    kind = pick(curves.kind_shares[policies.curve[policy], component], rng.random(len(policy)))
    if storm.any():  # drawn at the rate of the worse year, and thinned to the right one
        weather = np.where(storm[kind], market.storms[policies.state[policy], scope.year_index(accident)], 1)
        kept = rng.random(len(policy)) * worst[policy] < weather
        policy, accident, component, kind = policy[kept], accident[kept], component[kept], kind[kept]

    count, scale = len(policy), scale_at(policy, accident)
    speed = pick(curves.speed_shares[component], rng.random(count))
    slow = rng.exponential(curves.slow_years, count) + (speed == CONTESTED)
    return _Occurrences(
        policy=policy,
        accident=accident,
        wait=np.where(speed == PROMPT, rng.uniform(0, curves.prompt_years, count), slow) * scope.DAYS_A_YEAR,
        prompt=speed == PROMPT,
        kind=kind,
        indemnity=np.clip(rng.exponential(curves.means[component] * scale), 1, policies.limit[policy]),
        alae=curves.alae[component] * scale * rng.gamma(2, 0.5, count),
        founded=rng.random(count) >= unfounded,
    )


def _event(occurrence: Ints, day: Floats, **cents: Ints) -> pd.DataFrame:
    amounts = {
        name: cents[name][occurrence] if name in cents else np.zeros_like(occurrence) for name in AMOUNTS
    }
    return pd.DataFrame(
        {"occurrence": occurrence, "accounting_date": day[occurrence].astype(np.int64), **amounts}
    )


def _cents(dollars: Floats) -> Ints:
    return np.round(100 * dollars).astype(np.int64)


def _payments(rng: np.random.Generator, segment: Segment, claims: _Occurrences) -> pd.DataFrame:
    """Physical damage is paid with no reserve. Salvage later takes some collision claims down."""
    count, settled = len(claims.policy), claims.accident + claims.wait
    recovered = (rng.random(count) < _RECOVERED) & (segment.coverage == "collision")
    salvage = _cents(0.4 * claims.indemnity) * recovered
    return pd.concat(
        [
            _event(np.arange(count), settled, paid_indemnity=_cents(claims.indemnity) + salvage),
            _event(np.flatnonzero(recovered), settled + rng.uniform(30, 300, count), paid_indemnity=-salvage),
        ]
    )


def _case_history(rng: np.random.Generator, policies: Policies, claims: _Occurrences) -> pd.DataFrame:
    """A first reserve that tends to be low, perhaps a revision, and one payment that releases the reserve."""
    count, limit = len(claims.policy), policies.limit[claims.policy]
    reserved = ~claims.prompt | ~claims.founded | (rng.random(count) > _PAID_ON_NOTICE)
    revised = ~claims.prompt & (rng.random(count) < _REVISED)
    reported = 0.4 * rng.random(count) ** 2  # as a share of the wait
    reviewed = reported + (1 - reported) * rng.uniform(0.3, 0.8, count)

    guess = np.where(claims.prompt, 0.95, 0.75) * rng.lognormal(0, 0.25, count)
    better = np.where(revised, rng.lognormal(-0.03, 0.12, count), guess)
    first, second = (
        _cents(np.minimum(np.ceil(claims.indemnity * g / 50) * 50, limit)) for g in (guess, better)
    )
    first_alae, second_alae = (_cents(np.round(0.8 * claims.alae * g)) for g in (guess, better))
    held, held_alae = second * reserved, second_alae * reserved

    start, wait = claims.accident, claims.wait
    events = [
        _event(
            np.flatnonzero(reserved),
            start + reported * wait,
            reserve_indemnity=first,
            reserve_alae=first_alae,
        ),
        _event(
            np.flatnonzero(revised),
            start + reviewed * wait,
            reserve_indemnity=second - first,
            reserve_alae=second_alae - first_alae,
        ),
        _event(
            np.arange(count),
            start + wait,
            paid_indemnity=_cents(claims.indemnity) * claims.founded,
            paid_alae=_cents(claims.alae) * claims.founded,
            reserve_indemnity=-held,
            reserve_alae=-held_alae,
        ),
    ]
    return pd.concat(events)


def _by_loss_type(segment: Segment, claims: _Occurrences, events: pd.DataFrame) -> pd.DataFrame:
    """Split the indemnity of an occurrence that has two loss types. Whole-dollar reserves split exactly."""
    kinds, names = segment.curves.kinds, segment.curves.loss_types
    kind = claims.kind[events["occurrence"].to_numpy()]
    share = np.array([each.other_share for each in kinds])[kind]
    moved = {name: np.round(events[name].to_numpy() * share).astype(np.int64) for name in AMOUNTS[::2]}
    first = events.assign(
        loss_type=np.array([names.index(each.loss_type) for each in kinds])[kind],
        **{name: events[name].to_numpy() - cents for name, cents in moved.items()},
    )
    other_type = np.array([names.index(each.other_type or each.loss_type) for each in kinds])[kind]
    other = events.assign(loss_type=other_type, paid_alae=0, reserve_alae=0, **moved)[share > 0]
    rows = pd.concat([first, other], ignore_index=True)
    return rows[rows[list(AMOUNTS)].ne(0).any(axis=1)]
