"""All that is true of a book before any record is drawn. It depends on the seed and the states alone."""

from dataclasses import dataclass, replace

import numpy as np

from losscost.simulate import scope
from losscost.simulate.auto_line import auto_segments
from losscost.simulate.gl_line import gl_segments
from losscost.simulate.losses import draw_losses
from losscost.simulate.policies import Policies, draw_policies
from losscost.simulate.premium import draw_premium
from losscost.simulate.property_line import property_segments
from losscost.simulate.segment import Market, Segment
from losscost.simulate.trends import projection_trends

INADEQUACY_SPREAD = 0.06
_SAMPLE = 2_000


@dataclass(frozen=True)
class Study:
    """A segment, with what follows from it."""

    segment: Segment
    sample: Policies  # stands for the mix of its business
    trends: dict[str, float]
    expected_ratio: float  # had the loss costs been right at their effective date
    records_a_policy: float


@dataclass(frozen=True)
class World:
    seed: int
    market: Market
    studies: tuple[Study, ...]

    @classmethod
    def draw(cls, seed: int, states: tuple[str, ...]) -> "World":
        rng = np.random.default_rng([seed, 0])
        market = Market.draw(rng, states)
        segments = [*gl_segments(rng, market), *auto_segments(rng, market), *property_segments(rng, market)]
        studies = [
            _study(np.random.default_rng([seed, 1, n]), market, each) for n, each in enumerate(segments)
        ]
        return cls(seed, market, tuple(studies))

    def line(self, line: str) -> list[Study]:
        return [study for study in self.studies if study.segment.line == line]

    @property
    def premises(self) -> list[Study]:
        return [study for study in self.studies if study.segment.coverage == "premises"]

    @property
    def records_a_policy(self) -> float:
        return sum(study.segment.policy_share * study.records_a_policy for study in self.studies)


def _study(rng: np.random.Generator, market: Market, segment: Segment) -> Study:
    # The noise averages 1, so the complement of credibility is right on average and wrong in each state.
    noise = rng.lognormal(
        -(INADEQUACY_SPREAD**2) / 2, INADEQUACY_SPREAD, 1 if segment.multistate else len(market.states)
    )
    sample = draw_policies(rng, market, segment, _SAMPLE)
    trends = projection_trends(segment, sample)
    net = (1 + trends["all"]) * (1 + segment.frequency_trend) / (1 + segment.exposure_trend)
    expected = net ** (scope.EFFECTIVE_DATE.year - scope.PRIOR_EFFECTIVE_DATE.year)
    segment = replace(segment, needed=segment.needed * expected * noise)
    sample = draw_policies(rng, market, segment, _SAMPLE)
    records = len(draw_premium(rng, segment, sample)) + len(draw_losses(rng, market, segment, sample))
    return Study(segment, sample, trends, expected, records / _SAMPLE)
