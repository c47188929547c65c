"""The premium transactions of policies: writing, audits and cancellations. Amounts are in hundredths."""

from datetime import date

import numpy as np
import pandas as pd

from losscost.simulate import scope
from losscost.simulate.policies import Policies
from losscost.simulate.scope import Floats, Ints
from losscost.simulate.segment import Segment

CHANGE_DATES = [date(year, 7, 1) for year in scope.YEARS]
_MULTIPLIERS = np.array([1.45, 1.55, 1.35])  # by company
_AUDITED = 0.3  # of general liability policies, in every class alike
_FORMER_PACKAGE_FACTOR = 1.05  # inland marine's over today's, until its last change


def draw_premium(rng: np.random.Generator, segment: Segment, policies: Policies) -> pd.DataFrame:
    """One row a premium record booked by the evaluation date. `package_factor` is 0 where it is today's."""
    count, effective = len(policies), policies.effective
    later_changes = np.append(np.cumprod(1 + segment.rate_changes[::-1])[::-1], 1.0)
    changes_so_far = np.searchsorted([scope.day_of(day) for day in CHANGE_DATES], effective, side="right")
    modification = rng.integers(85, 116, count) / 100
    multiplier = _MULTIPLIERS[policies.company]
    premium = (
        policies.loss_cost * policies.limit_factor * modification * multiplier / later_changes[changes_so_far]
    )

    package_factor = np.zeros(count)
    if segment.coverage == "inland_marine":
        former = (policies.type_of_policy > 0) & (
            scope.YEARS[scope.year_index(effective)] < scope.LATEST_YEAR - 2
        )
        current = segment.package_factors[policies.state, policies.type_of_policy]
        package_factor = np.where(former, (current * _FORMER_PACKAGE_FACTOR).round(3), 0)
        premium = premium * np.where(former, package_factor / current, 1)

    cancelled = policies.end < policies.expiration
    audited = ~cancelled & (rng.random(count) < _AUDITED) & (segment.line == "gl")
    deposit = np.round(policies.exposure * np.where(audited, rng.lognormal(-0.12, 0.1, count), 1))
    unearned = policies.exposure * (policies.expiration - policies.end) / (policies.expiration - effective)

    def transactions(policy: Ints, booked: Ints, start: Ints, exposure: Floats) -> pd.DataFrame:
        columns = {
            "accounting_date": booked,
            "effective_date": start,
            "expiration_date": policies.expiration,
            "exposure": 100 * exposure,
            "premium": 100 * premium * exposure / policies.exposure,
            "rate_modification": 100 * modification,
            "loss_cost_multiplier": 100 * multiplier,
            "package_factor": 1000 * package_factor,
        }
        whole = {name: np.round(column[policy]).astype(np.int64) for name, column in columns.items()}
        return pd.DataFrame({"policy": policy, **whole})

    audit_day = policies.expiration + rng.integers(30, 150, count)
    rows = pd.concat(
        [
            transactions(np.arange(count), effective, effective, deposit),
            transactions(np.flatnonzero(audited), audit_day, effective, policies.exposure - deposit),
            transactions(np.flatnonzero(cancelled), policies.end, policies.end, -unearned),
        ],
        ignore_index=True,
    )
    return rows[(rows["accounting_date"] <= scope.day_of(scope.EVALUATION_DATE)) & (rows["premium"] != 0)]
