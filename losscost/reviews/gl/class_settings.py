"""The settings that share a general liability indication out over types of policy and classes."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from losscost.files.settings import Section
from losscost.reviews.settings import Change, Positive, State

Segment = Literal["mc", "olt", "products", "local_products"]
Variable = Literal["type_of_policy", "class_group", "territory", "state"]


def _code(width: int) -> BeforeValidator:
    """Codes match those of the tables, whether they are written 3, "3" or "03"."""

    def spelt(code: object) -> object:
        if isinstance(code, bool) or not isinstance(code, int | str):
            return code
        text = str(code).strip().upper()
        return text.zfill(width) if text.isdigit() else text

    return BeforeValidator(spelt)


def _region(text: str) -> str:
    text = text.strip()
    if text.lower() != "multistate" and not (len(text) == 2 and text.isalpha()):
        raise ValueError("should be a postal code or multistate")
    return text.upper() if len(text) == 2 else text.lower()


ClassGroup = Annotated[str, _code(2)]
ClassCode = Annotated[str, _code(5)]
Region = Annotated[str, AfterValidator(_region)]


class Fit(Section):
    variables: list[Variable]
    """`type_of_policy` and `class_group`, and at most one of `territory` and `state`."""
    full_credibility: Positive
    """Occurrences that make a relativity fully credible."""
    state_full_credibility: Positive | None = None
    """The same for the state variable, which needs it."""

    @model_validator(mode="after")
    def _two_or_three_way(self) -> Self:
        if sorted(self.variables) not in (
            ["class_group", "type_of_policy"],
            ["class_group", "state", "type_of_policy"],
            ["class_group", "territory", "type_of_policy"],
        ):
            raise ValueError(
                "variables should be type_of_policy and class_group, and at most one of territory and state"
            )
        if "state" in self.variables and self.state_full_credibility is None:
            raise ValueError("state_full_credibility is missing, and the state variable needs it. Add it")
        return self


class Relativities(Section):
    years: int = Field(5, ge=1, le=20)
    """Accident years behind the relativities and the class indices."""
    convergence: float = Field(0.0001, gt=0, lt=1)
    """Minimum bias stops when no relativity moves by this much in a pass."""
    package_factor_limits: tuple[Positive, Positive]
    """The lowest and the highest indicated implicit package factor."""
    mc: Fit | None = None
    olt: Fit | None = None
    products: Fit | None = None
    local_products: Fit | None = None

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.package_factor_limits[0] > self.package_factor_limits[1]:
            raise ValueError("package_factor_limits should list the lower limit first")
        return self

    def fit(self, segment: str) -> Fit:
        """Every reviewed segment has one."""
        fit: Fit = getattr(self, segment)
        return fit


class Tier(Section):
    start: float = Field(alias="from", ge=0)
    """The least loss cost of the tier."""
    step: Positive
    """Its loss costs are multiples of this."""


class GroupFactor(Section):
    state: State
    """Where it applies."""
    segment: Segment
    """`mc` or `olt`."""
    class_groups: list[ClassGroup]
    """The groups whose base loss cost it multiplies, before capping."""
    factor: Positive
    """The multiplier."""
    reason: str = ""
    """Why."""


class Adjustment(Section):
    state: State
    """Where it applies."""
    segment: Segment
    """The segment of the classes."""
    class_codes: list[ClassCode]
    """The classes whose capped and rounded loss cost it multiplies."""
    factor: Positive
    """The multiplier."""
    reason: str = ""
    """Why."""


class OffLevel(Section):
    state: State
    """A state that did not approve the previous review."""
    segment: Segment
    """The multistate segment."""
    change: Change
    """The selected change that the state missed."""
    reason: str = ""
    """Why."""


class Selection(Section):
    region: Region
    """`multistate` for `products`, and otherwise the state."""
    segment: Segment
    """The segment."""
    change: Change
    """The overall monoline change to file in place of the indicated one."""
    reason: str = ""
    """Why."""


class Classes(Section):
    upper_cap: float = Field(ge=0, le=10)
    """The most that a class may rise, plus the segment's change when that is a rise."""
    lower_cap: float = Field(gt=-1, le=0)
    """The most that a class may fall, plus the segment's change when that is a fall."""
    rounding: list[Tier] = Field(min_length=1)
    """How loss costs are rounded, from the lowest tier up."""
    a_rated_class_groups: list[ClassGroup] = []
    """Groups that are priced one risk at a time, and so are outside the review."""
    minimum_between_variance: Positive
    """The least variance between the classes of a products group."""
    group_factors: list[GroupFactor] = []
    adjustments: list[Adjustment] = []
    off_level: list[OffLevel] = []
    selections: list[Selection] = []

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        starts = [tier.start for tier in self.rounding]
        if starts[0] != 0 or any(low >= high for low, high in pairwise(starts)):
            raise ValueError("rounding should start with from = 0, and rise from tier to tier")
        for name, places in (
            ("selections", [(entry.region, entry.segment) for entry in self.selections]),
            ("off_level", [(entry.state, entry.segment) for entry in self.off_level]),
        ):
            for region, segment in (place for place in places if places.count(place) > 1):
                raise ValueError(f"{name} has two entries for {region} {segment}. Keep one")
        return self
