"""The settings of a general liability review."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from losscost.files.settings import Section
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.uncertainty.settings import Uncertainty
from losscost.reviews.gl.class_settings import Classes, Relativities, Segment
from losscost.reviews.gl.keys import COMPLETED_OPERATIONS, PREMISES, SEGMENTS
from losscost.reviews.settings import (
    Age,
    AnnualTrend,
    Count,
    Day,
    Positive,
    ReviewSettings,
    State,
    Weights,
)
from losscost.reviews.tables import ALL
from losscost.reviews.work import Work

TRIANGLE_YEARS = 20
"""Accident years in a loss triangle that is built from records."""


SegmentOrPart = Literal["mc", "olt", "products", "local_products", "completed_operations"]


class StateSettings(Section):
    prior_effective_date: Day
    """When the current loss costs took effect; for a review that never did, its assumed date."""


class Indication(Section):
    year_weights: Weights = Field(max_length=TRIANGLE_YEARS)
    """The weight of each experience year, latest first. Their number is the number of years."""
    multistate_effective_date: Day
    """The effective date assumed for the multistate segments and for the price indices."""
    ulae_ratio: float | None = Field(None, ge=0, le=10)
    """Claims overhead as a share of losses and ALAE. The default is the mean of the expense call's years."""
    reason: str = ""
    """Why."""


class Development(Section):
    premium_mature_age: Age
    """No audit changes premium after this age."""
    credibility_years: Count = 3
    """Accident years of state volume behind the credibility of each link."""
    bondy_max_decay: float = Field(0.8, ge=0, lt=1)
    """The slowest dying away, d, of development in the tail, whose power is at most d / (1 - d)."""
    short_history: bool | None = None
    """Leave the years before a segment's first loss out of the averages, in place of filling them with Bondy
    ratios. By default this is done where the triangles begin with empty years and fewer than ten follow."""
    alae_base_limit: int = Field(gt=0)
    """ALAE emerges as a share of ultimate indemnity capped at this limit per occurrence."""
    alae_horizon: Age
    """The last age of additive ALAE development."""
    alae_state_weighted: list[SegmentOrPart] = []
    """Segments whose state increments get weight. The others use multistate increments alone."""
    alae_tail: list[SegmentOrPart] = []
    """Segments whose ALAE is carried past the horizon by link ratios."""


class Trend(Section):
    severity_fit_years: list[Count] = Field([10, 8, 6], min_length=1)
    """Years of points in each severity fit."""


class SegmentSettings(Section):
    scope: Literal["state", "multistate"]
    """`state` for `mc` and `olt`: an indication for each state. `multistate` for the others: one for all."""
    full_credibility: Positive | None = None
    """Occurrences in the experience years that earn full credibility. State scope needs it. A multistate
    segment without it is fully credible; with it, the rest of the weight goes to no change."""
    severity_trend: dict[Literal["bi", "pd", "fringe"], AnnualTrend]
    """Annual severity trend of each loss type that has losses. `med_pay` takes that of `bi`."""
    frequency_trend: AnnualTrend = 0.0
    """Annual frequency trend."""
    reason: str = ""
    """Why."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.scope == "state" and self.full_credibility is None:
            raise ValueError("full_credibility is missing, and state scope needs it. Add it")
        if "bi" not in self.severity_trend:
            raise ValueError("severity_trend.bi is missing. Add it")
        return self


class GlSettings(ReviewSettings):
    basic_limit: int = Field(gt=0)
    """Indemnity per occurrence, all loss types together, in dollars."""
    state: dict[State, StateSettings]
    indication: Indication
    development: Development
    trend: Trend = Trend()
    segments: dict[Segment, SegmentSettings] = Field(min_length=1)
    relativities: Relativities
    classes: Classes
    summary: dict[str, Annotated[list[Segment], Field(min_length=1)]] = {}
    """Further lines of the summary, each with its segments."""
    uncertainty: Uncertainty = Uncertainty()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for state in self.states:
            if state not in self.state:
                raise ValueError(f"the setting state.{state}.prior_effective_date is missing. Add it")
            if self.state[state].prior_effective_date > self.effective_date:
                raise ValueError(f"state.{state}.prior_effective_date is after effective_date")
        for name, segment in self.segments.items():
            scope = "state" if name in PREMISES else "multistate"
            if segment.scope != scope:
                raise ValueError(f'segments.{name}.scope should be "{scope}"')
            if getattr(self.relativities, name) is None:
                raise ValueError(f"the section relativities.{name} is missing. Add it")
        for line in self.summary.keys() & {ALL, *SEGMENTS}:
            raise ValueError(f"summary.{line} has the name of a line that is always there. Rename it")
        return self

    @property
    def reviewed(self) -> list[str]:
        """The segments that have a `[segments.*]` table, in the order of the exhibits."""
        return [segment for segment in SEGMENTS if segment in self.segments]

    @property
    def developed(self) -> list[str]:
        """Those segments, and the part of one that has its own triangles."""
        return [*self.reviewed, *([COMPLETED_OPERATIONS] if "local_products" in self.segments else [])]

    def regions(self, segment: str) -> list[str]:
        """The regions in which a segment has an indication."""
        return list(self.states) if segment in PREMISES else [MULTISTATE]

    def latest_years(self, number: int) -> range:
        return range(self.evaluation_year - number + 1, self.evaluation_year + 1)

    @property
    def years(self) -> range:
        """The experience years of the indication."""
        return self.latest_years(len(self.indication.year_weights))

    @property
    def factor_years(self) -> range:
        """The years that need development and trend factors: those, and the years of the relativities."""
        return self.latest_years(max(len(self.years), self.relativities.years))


GlWork: TypeAlias = Work[GlSettings]
