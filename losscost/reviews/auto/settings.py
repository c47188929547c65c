"""The settings of a commercial auto review."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from losscost.files.settings import Section
from losscost.reviews.common.uncertainty.settings import Uncertainty
from losscost.reviews.settings import (
    Age,
    AnnualTrend,
    Change,
    Count,
    Day,
    Positive,
    ReviewSettings,
    State,
    Weights,
    Year,
)
from losscost.reviews.work import Work

Points = Annotated[list[Annotated[int, Field(ge=2, le=200)]], Field(min_length=1)]
Segment = Literal["ttt", "ppt"]
Coverage = Literal["liability", "otc", "collision"]
Liability = Literal["bi", "pd"]
PhysicalDamage = Literal["otc", "collision"]


class Filed(Section):
    change: Change | None = None
    """The statewide change to file in place of the indicated one. Territories still move against each
    other."""
    no_change: bool = False
    """Keep the current loss cost of every territory."""
    reason: str = ""
    """Why."""

    @model_validator(mode="after")
    def _one_choice(self) -> Self:
        if self.no_change and self.change is not None:
            raise ValueError("has both change and no_change = true; keep one, or set no_change = false")
        return self


class StateSettings(Section):
    prior_effective_date: Day | None = None
    """When the current loss costs took effect, or were last reviewed. Required for each of `states`."""
    bi_group: Literal["tort", "no_fault"] = "tort"
    """The group of states whose bodily injury development this one borrows."""
    filed: dict[Segment, dict[Coverage, Filed]] = {}


class Expense(Section):
    factor: Positive | None = None
    """The load for adjustment expense that the losses leave out. The default is the three-year average."""
    reason: str = ""
    """Why."""


class LastAge(Section):
    bi: Age
    """No development after this age."""
    pd: Age
    """No development after this age."""
    otc: Age
    """No development after this age."""
    collision: Age
    """No development after this age."""


class Development(Section):
    latest_ratios: int = Field(5, ge=3, le=200)
    """Link ratios in an average, of which the highest and the lowest are dropped."""
    short_history_ratios: Count = 3
    """With fewer ratios than that, the plain mean of this many latest ones."""
    credibility_years: Count = 3
    """Accident years of state losses in L of L / (L + K)."""
    last_age: LastAge
    k: dict[
        Segment, dict[Liability, dict[Literal["tort", "no_fault", "multistate"], dict[Age, Positive]]]
    ] = {}
    """K in dollars, by the age at which a link starts. A link without one gives the state no weight."""


class FitPoints(Section):
    liability_severity: Points = [12]
    """Latest points in each fit. The first length gives the indicated trend."""
    physical_damage_severity: Points = [10, 8, 6]
    """Latest points in each fit, for judgment."""
    ocn_relativity: Points = [9, 7, 5]
    """Latest points in each fit. The first length gives the indicated trend."""
    price_index: Points = [16, 12]
    """Latest points in each fit, for judgment."""


class LiabilityTrend(Section):
    severity: AnnualTrend | None = None
    """Annual severity trend. Liability defaults to the indicated one; physical damage needs a selection."""
    frequency: AnnualTrend = 0.0
    """Annual frequency trend."""
    reason: str = ""
    """Why."""


class PhysicalDamageTrend(LiabilityTrend):
    ocn: AnnualTrend | None = None
    """Annual growth of revenue from dearer vehicles (original cost new). The default is the indicated one."""


class SegmentTrend(Section):
    bi: LiabilityTrend = LiabilityTrend()
    pd: LiabilityTrend = LiabilityTrend()
    otc: PhysicalDamageTrend = PhysicalDamageTrend()
    collision: PhysicalDamageTrend = PhysicalDamageTrend()


class Trend(Section):
    excluded_states: list[State] = []
    """States left out of multistate trend data that is built from records."""
    credibility_k: dict[Liability, Positive]
    """K of claims / (claims + K), for a state's own severity trend."""
    deductibles: dict[PhysicalDamage, Annotated[list[int], Field(min_length=1)]] = {}
    """Deductibles at which physical damage trend is measured."""
    waived_deductible_codes: list[str] = []
    """Causes in the loss records, such as full glass cover, whose claims are paid without the deductible."""
    points: FitPoints = FitPoints()
    ttt: SegmentTrend = SegmentTrend()
    ppt: SegmentTrend = SegmentTrend()


class WindWater(Section):
    type_of_loss_codes: list[str] = ["06", "07"]
    """Causes in the loss records that are wind and water."""
    first_year: Year
    """First accident year of the long-run normal."""
    cap_multiple: Positive = 10
    """A territory's yearly ratio is capped at this multiple of the statewide median."""
    minimum_median: float = Field(0.05, ge=0)
    """The least median used for that cap."""


class Standard(Section):
    full: Positive
    """Claims for full credibility, and the yearly average that allows the `full` year weights."""
    intermediate: Positive
    """The yearly average of claims that allows the `intermediate` year weights."""


class Credibility(Section):
    step: float = Field(0.05, gt=0, le=1)
    """Credibility moves in these steps, a whole percentage that divides 100."""
    statewide_minimum: float = Field(0.05, ge=0, le=1)
    """The least statewide credibility once there is a claim."""
    ttt: dict[Coverage, Standard] = {}
    ppt: dict[Coverage, Standard] = {}

    @model_validator(mode="after")
    def _step_divides_one(self) -> Self:
        percent = round(self.step * 100, 6)
        if percent % 1 or 100 % percent:
            raise ValueError("step should be a whole percentage that divides 100, such as 0.05")
        return self


class YearWeights(Section):
    full: Weights
    """Latest year first, when the latest two years average the `full` standard."""
    intermediate: Weights
    """When the latest three years average the `intermediate` standard."""
    low: Weights
    """Otherwise."""


class NewCoverage(Section):
    vehicle_class: str
    """A class of the manual."""
    coverage: str
    """Its derived coverage that has no current loss cost to compare with."""


class Manual(Section):
    med_pay_minimum: float = Field(1, ge=0)
    """The least medical payments loss cost, in dollars."""
    med_pay_step: float = Field(1, ge=0)
    """Each higher medical payments limit costs at least this much more."""
    hired_autos_ratio: Positive | None = None
    """Hired autos as a share of the revised average truck liability loss cost. Without it they do not
    change."""
    new_coverages: list[NewCoverage] = []


class AutoSettings(ReviewSettings):
    latest_accident_year: Year | None = None
    """The default is the year that is 15 months old at the evaluation."""
    experience_years: Count = 5
    """Accident years shown statewide and pooled by territory."""
    basic_limit: int = Field(gt=0)
    """Liability limit per occurrence, in dollars."""
    state: dict[State, StateSettings]
    expense: dict[Literal["bi", "pd", "physical_damage"], Expense] = {}
    development: Development
    trend: Trend
    wind_water: WindWater
    credibility: Credibility
    year_weights: YearWeights
    manual: Manual = Manual()
    uncertainty: Uncertainty = Uncertainty()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for state in self.states:
            prior = self.state[state].prior_effective_date if state in self.state else None
            if prior is None:
                raise ValueError(f"the setting state.{state}.prior_effective_date is missing. Add it")
            if prior > self.effective_date:
                raise ValueError(f"state.{state}.prior_effective_date is after effective_date")
        if self.latest_year > self.evaluation_year:
            raise ValueError(
                f"latest_accident_year {self.latest_year} is not yet 15 months old at evaluation_date; "
                f"the latest that is, is {self.evaluation_year}"
            )
        for name, weights in self.year_weights:
            if len(weights) > self.experience_years:
                raise ValueError(f"year_weights.{name} has more years than experience_years")
        return self

    @property
    def latest_year(self) -> int:
        return self.latest_accident_year or self.evaluation_year

    @property
    def years(self) -> range:
        """The experience years."""
        return range(self.latest_year - self.experience_years + 1, self.latest_year + 1)


AutoWork: TypeAlias = Work[AutoSettings]
