"""The settings of an increased limits review."""

import re
from collections import Counter
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from losscost.files.settings import Section
from losscost.methods.trend import add_months
from losscost.reviews.common.keys import is_state
from losscost.reviews.settings import AnnualTrend, Count, Day, Positive, ReviewSettings, State, Year
from losscost.reviews.work import Work

_PAYMENT_YEARS, _ACCIDENT_YEARS = 5, 14


def _as_code(name: object) -> object:
    """A name as the review's tables spell it."""
    if isinstance(name, bool) or not isinstance(name, str | int):
        return name
    word = re.sub(r"[\s-]+", "_", str(name).strip().lower())
    return word.upper() if len(word) == 2 or word[:1].isdigit() else word


def _rising(values: list[int]) -> list[int]:
    if values != sorted(set(values)):
        raise ValueError("should be in rising order, each value once")
    return values


def _first_and_last(pair: tuple[int, int]) -> tuple[int, int]:
    if not 0 <= pair[1] - pair[0] < 100:
        raise ValueError("should be the first year and then the last, less than 100 years apart")
    return pair


Code = Annotated[str, Field(min_length=1), BeforeValidator(_as_code)]
Limit = Annotated[int, Field(ge=1, le=10**10)]
Limits = Annotated[list[Limit], Field(min_length=1, max_length=500), AfterValidator(_rising)]
Years = Annotated[tuple[Year, Year], AfterValidator(_first_and_last)]
NotNegative = Annotated[float, Field(ge=0)]


class LimitSettings(Section):
    basic: Limit
    """The occurrence limit at which loss costs are published. Its factor is 1."""
    basic_aggregate: Limit
    """The aggregate limit at which loss costs are published."""
    occurrence: Limits
    """The limits that get a per-occurrence factor."""
    refer_above: Limit | None = None
    """A manual cell with a higher occurrence limit is marked "refer to company"."""
    refer_above_aggregate: Limit | None = None
    """So is one with a higher aggregate limit."""


class Experience(Section):
    accident_years: Years | None = None
    """The first and last accident years. The default is the latest 14."""
    payment_years: Years | None = None
    """The first and last years of payment that give the sizes. The default is the latest five."""
    last_lag: int = Field(7, ge=3, le=40)
    """This payment lag and all later ones share one size distribution."""
    default_table: Code | None = None
    """The table of a class that `manual/class_tables.csv` lacks. Without it, such a class is left out."""


class Trend(Section):
    assumed_effective_date: Day | None = None
    """When the factors are assumed to take effect. The default is `effective_date`."""
    months_to_average_accident: int = Field(12, ge=0, le=120)
    """From then to the average accident date, to which sizes are trended."""
    fit_years: list[Annotated[int, Field(ge=2, le=200)]] = [10, 8, 6, 4]
    """Latest accident years in each fit, for judgment."""
    selected: AnnualTrend
    """Annual trend in the size of an occurrence."""
    reason: str = ""
    """Why."""


class Complement(Section):
    regions: list[Code] = Field(min_length=1)
    """States and groups of states whose occurrences are pooled. Each is weighted with the pool."""
    credibility_constant: NotNegative
    """K in N / (N + K), where N is the region's occurrences at risk in a layer."""
    truncation_points: dict[Code, Limit] = {}
    """By table, the layer bound above which a Pareto replaces the data. By default the data decides."""


class Severity(Section):
    maximum_mean: float = Field(gt=0, le=1e10)
    """The largest mean of an exponential."""
    tail_window: tuple[Annotated[float, Field(gt=0, le=1)], Annotated[float, Field(ge=1)]] = (0.4, 4.0)
    """The layers that fit the Pareto, as multiples of the truncation point."""
    tail_occurrences: int = Field(50, ge=1)
    """Occurrences that should end in those layers, where the review has to choose the truncation point."""
    layers: Limits
    """Upper bounds of the layers in which occurrences are counted."""

    @model_validator(mode="after")
    def _means_reach_the_layers(self) -> Self:
        if self.maximum_mean <= self.layers[0]:
            raise ValueError("maximum_mean should be above the first of the layers")
        return self


class Alae(Section):
    years: Count = 7
    """Accident years in the average, ending with the one before the latest."""
    drop_each_end: int = Field(1, ge=0, le=100)
    """Highest ratios, and lowest, that the average leaves out if three remain."""


class Ulae(Section):
    years: Count = 5
    """Latest calendar years in the average."""
    selected: Annotated[float, Field(ge=0, le=1)] | None = None
    """Unallocated expense over indemnity and allocated expense. The default is the average."""
    reason: str = ""
    """Why."""


class RiskLoad(Section):
    price: Annotated[float, Field(ge=0, le=1)] | None = Field(None, alias="lambda")
    """Dollars of risk load for each unit of variance. The default is the value that meets `target_effect`."""
    target_effect: Annotated[float, Field(ge=0, le=10)] | None = None
    """How much risk load should lift the average factor. It is read only when `lambda` is left out."""
    count_dispersion: float = Field(ge=-1)
    """d: the variance of the number of occurrences over its mean, less 1."""
    frequency_variance: NotNegative
    """c: the variance of the error in expected frequency."""
    severity_variance: float = Field(ge=0, lt=1 / 3)
    """a: the variance of the error in the scale of all sizes."""
    insurer_occurrences: NotNegative
    """Expected occurrences of one insurer in one state, over all tables."""
    table_occurrences: dict[Code, NotNegative]
    """By table, expected occurrences of one insurer in this region."""

    @model_validator(mode="after")
    def _price_or_target(self) -> Self:
        if self.price is None and self.target_effect is None:
            raise ValueError("needs lambda, or a target_effect from which to find it")
        return self


class Consistency(Section):
    minimum_step: float = Field(0.01, ge=0, le=1)
    """What each higher aggregate limit adds to the factor at least, to the nearest hundredth."""
    anchor_multiple: Positive = 3
    """The aggregate limit nearest this multiple of the occurrence limit keeps its indicated factor."""


class Selection(Section):
    ilf_table: Code
    """The table."""
    limit: Limit
    """The occurrence limit."""
    aggregate_limit: Limit | None = None
    """The aggregate limit. Leave it out to select the per-occurrence factor."""
    factor: Positive
    """The factor to file."""
    reason: str = ""
    """Why."""


class IlfSettings(ReviewSettings):
    region: Code
    """The state, or the group of states, that gets these factors."""
    coverage: Literal["premises", "products"] = "premises"
    """The general liability coverage whose records are used."""
    limits: LimitSettings
    experience: Experience = Experience()
    trend: Trend
    state_groups: dict[Code, list[State]] = {}
    """The states of each group. A state in none is a region by itself."""
    complements: dict[str, Complement] = {}
    """Pools of regions, under any names. A region in none stands alone."""
    severity: Severity
    alae: Alae = Alae()
    ulae: Ulae = Ulae()
    risk_load: RiskLoad
    consistency: Consistency = Consistency()
    selections: list[Selection] = []
    """Factors to file in place of the computed ones."""

    @model_validator(mode="after")
    def _each_in_one_place(self) -> Self:
        members = {
            "state_groups": [state for states in self.state_groups.values() for state in set(states)],
            "complements": [region for pool in self.complements.values() for region in set(pool.regions)],
            "selections": [f"{s.ilf_table}/{s.limit}/{s.aggregate_limit or 'none'}" for s in self.selections],
        }
        for key, names in members.items():
            if repeated := sorted(name for name, count in Counter(names).items() if count > 1):
                raise ValueError(f"{key}: {repeated[0]} is listed twice. Keep one")
        if is_state(self.region) and (group := self.region_of(self.region)) != self.region:
            raise ValueError(
                f"region = {self.region} is a state of {group}. Review the group, or take it out"
            )
        return self

    @model_validator(mode="after")
    def _points_are_bounds(self) -> Self:
        for table, point in self.complement.truncation_points.items():
            if point not in self.severity.layers:
                key = f"complements.{self.complement_name}.truncation_points.{table}"
                raise ValueError(f"{key} = {point} should be one of severity.layers")
        return self

    @model_validator(mode="after")
    def _years_are_complete(self) -> Self:
        for key in ("accident_years", "payment_years"):
            if getattr(self, key)[1] > self.evaluation_year:
                raise ValueError(
                    f"experience.{key} should end by {self.evaluation_year}, the last whole year before "
                    "evaluation_date"
                )
        return self

    def region_of(self, state: str) -> str:
        return next((group for group, states in self.state_groups.items() if state in states), state)

    @property
    def complement_name(self) -> str | None:
        return next((name for name, pool in self.complements.items() if self.region in pool.regions), None)

    @property
    def complement(self) -> Complement:
        name = self.complement_name
        return (
            Complement(regions=[self.region], credibility_constant=0)
            if name is None
            else self.complements[name]
        )

    @property
    def accident_years(self) -> tuple[int, int]:
        return self.experience.accident_years or self._latest(_ACCIDENT_YEARS)

    @property
    def payment_years(self) -> tuple[int, int]:
        return self.experience.payment_years or self._latest(_PAYMENT_YEARS)

    @property
    def average_accident_date(self) -> date:
        start = self.trend.assumed_effective_date or self.effective_date
        return add_months(start, self.trend.months_to_average_accident)

    def _latest(self, years: int) -> tuple[int, int]:
        return self.evaluation_year - years + 1, self.evaluation_year


IlfWork = Work[IlfSettings]
