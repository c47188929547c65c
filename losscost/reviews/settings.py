"""What every `review.toml` has, and the calendar that follows from it."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StringConstraints, field_validator

from losscost.files.settings import Section
from losscost.methods.trend import add_months

FIRST_AGE = 15
"""Accident years end three months before the evaluation, so the latest is 15 months old."""


def _total_one(weights: list[float]) -> list[float]:
    if abs(sum(weights) - 1) > 1e-9:
        raise ValueError(f"the weights total {sum(weights):g}, and should total 1")
    return weights


def _an_age(age: int) -> int:
    if age % 12 != FIRST_AGE % 12 or not FIRST_AGE <= age <= 1203:
        raise ValueError("should be one of the ages 15, 27, 39, ...")
    return age


Age = Annotated[int, AfterValidator(_an_age)]
State = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=r"^[A-Za-z]{2}$")]
Year = Annotated[int, Field(ge=1900, le=2200)]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 12, 31))]
Count = Annotated[int, Field(ge=1, le=200)]
Positive = Annotated[float, Field(gt=0)]
Change = Annotated[float, Field(gt=-1, le=10)]
AnnualTrend = Annotated[float, Field(gt=-1, lt=1)]
Weights = Annotated[list[Annotated[float, Field(ge=0)]], AfterValidator(_total_one)]


class ReviewSettings(Section):
    kind: str
    """Which review this is: auto, gl, ilf or package."""
    title: str = ""
    """The heading of the exhibits."""
    states: list[State] = Field(min_length=1)
    """Postal codes of the states to review."""
    evaluation_date: Day
    """Losses are valued at this month end, or "latest". Accident years end three months earlier."""
    effective_date: Day
    """When the revised figures take effect: a date, or a count such as "+15 months" from the evaluation."""

    @field_validator("states")
    @classmethod
    def _each_once(cls, states: list[str]) -> list[str]:
        if len(set(states)) < len(states):
            raise ValueError("a state is listed twice")
        return states

    @field_validator("evaluation_date")
    @classmethod
    def _month_end(cls, day: date) -> date:
        if (day + timedelta(days=1)).day != 1:
            raise ValueError("should be the last day of a month")
        return day

    @property
    def _after_latest_year(self) -> date:
        return add_months(self.evaluation_date + timedelta(days=1), 12 - FIRST_AGE)

    @property
    def evaluation_year(self) -> int:
        """The accident year that is 15 months old. A year is named for the calendar year in which it ends."""
        return (self._after_latest_year - timedelta(days=1)).year

    def age(self, accident_year: Any) -> Any:
        """Months from the start of an accident year, or of each in an array, to the evaluation."""
        return FIRST_AGE + 12 * (self.evaluation_year - accident_year)

    def year_start(self, accident_year: int) -> date:
        return add_months(self._after_latest_year, 12 * (accident_year - self.evaluation_year - 1))

    def year_middle(self, accident_year: int) -> date:
        """The average accident date: 1 July, for a calendar year."""
        return add_months(self.year_start(accident_year), 6)

    @cached_property
    def by_key(self) -> dict[str, Any]:
        """Every value by its dotted key, such as `trend.ttt.bi.severity` or `year_weights.low.0`."""
        return dict(_flattened(self.model_dump(by_alias=True), ""))


def _flattened(value: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list | tuple):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(inner, f"{prefix}{key}.")
    else:
        yield prefix[:-1], value
