"""The whole manual: finds the reviews that price a row, and reads each one when first needed."""

from collections.abc import Mapping
from functools import cache
from math import isnan

from losscost.rating.auto import AUTO_COVERAGES, AutoManual
from losscost.rating.build_up import UNITY, BuildUp, NotRated, Pair, priced
from losscost.rating.gl import GL_COVERAGES, GlManual, LimitFactors, package_factors
from losscost.rating.policies import Policy
from losscost.rating.stored import StoredReview
from losscost.reviews.gl.keys import MONOLINE

_LINES = dict.fromkeys(GL_COVERAGES, "gl") | dict.fromkeys(AUTO_COVERAGES, "auto")
_LARGEST = 1e15
_AMOUNTS = ("limit", "aggregate_limit", "deductible", "attachment", "vehicle_age", "original_cost_new")


def line_of(policy: Policy) -> str:
    return policy.line or _LINES.get(policy.coverage, "")


class Manual:
    def __init__(self, reviews: Mapping[tuple[str, str], StoredReview], *, has_limits: bool) -> None:
        """Without `has_limits`, every policy is at the basic limit."""
        self.notes: set[str] = set()
        self.used: set[StoredReview] = set()
        self._reviews, self._has_limits = reviews, has_limits
        self._auto = cache(lambda review: AutoManual(review, self.notes))
        self._gl = cache(lambda review: GlManual(review, self.notes))
        self._limits, self._packages = cache(LimitFactors), cache(package_factors)

    def build_up(self, policy: Policy) -> BuildUp:
        _refuse_what_no_manual_prices(policy)
        if line_of(policy) == "auto":
            return self._auto(self._review("auto", policy)).build_up(policy, self._has_limits)
        manual = self._gl(self._review("gl", policy))
        return manual.build_up(policy)._replace(
            limit_factor=self._limit_factor(policy, manual.basic_limit),
            package_factor=self._package_factor(policy),
        )

    def _review(self, subject: str, policy: Policy) -> StoredReview:
        if (review := self._reviews.get((subject, policy.state))) is None:
            raise NotRated(f"no {subject} review: none that has results covers {policy.state!r}")
        self.used.add(review)
        return review

    def _limit_factor(self, policy: Policy, basic_limit: int) -> Pair:
        limit, subject = policy.limit if self._has_limits else basic_limit, f"{policy.coverage} ilf"
        if isnan(limit):
            raise NotRated("no limit: the manual has no factor for unlimited cover")
        if limit == basic_limit and isnan(policy.aggregate_limit):
            return UNITY
        # Only an ILF review states the basic aggregate, which the two coverages share.
        if (subject, policy.state) not in self._reviews and (
            other := self._reviews.get(("premises ilf", policy.state))
        ):
            basic = self._limits(other).limits
            if (limit, policy.aggregate_limit) == (basic_limit, basic.basic_aggregate):
                return UNITY
        factors = self._limits(self._review(subject, policy))
        if factors.limits.basic != basic_limit:
            raise NotRated(
                f"basic limits differ: {basic_limit:,} for loss costs, {factors.limits.basic:,} for ILFs"
            )
        return factors.factor(policy, limit)

    def _package_factor(self, policy: Policy) -> Pair:
        if policy.type_of_policy == MONOLINE:
            return UNITY
        factors, kind = self._packages(self._review("package", policy)), policy.type_of_policy
        if (policy.state, kind) not in factors:
            raise NotRated(f"unknown type of policy: {policy.state} has no package factor for {kind}")
        return priced(factors[policy.state, kind], f"package factor: type of policy {kind}")


def _refuse_what_no_manual_prices(policy: Policy) -> None:
    line = line_of(policy)
    if line not in ("gl", "auto", ""):
        raise NotRated(f"not GL or auto: the line is {line}")
    if _LINES.get(policy.coverage) != line:
        known = ", ".join(coverage for coverage in _LINES if line in ("", _LINES[coverage]))
        raise NotRated(f"unknown coverage: {policy.coverage!r} is not one of {known}")
    if not policy.policy_id:
        raise NotRated("no policy_id: the cell is blank")
    if not abs(policy.exposure) <= _LARGEST:
        raise NotRated("no exposure: the cell is blank, or beyond 1e15")
    for name in _AMOUNTS:
        if getattr(policy, name) < 0:
            raise NotRated(f"negative amount: {name}")
    if policy.attachment:
        raise NotRated("excess policy: the manual prices primary cover")
    if policy.claims_made == "true":
        raise NotRated("claims-made form: the manual prices the occurrence form")
