"""The settings of a package review."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from losscost.files.settings import Section
from losscost.formulas import Formula
from losscost.methods.trend import add_months, years_between
from losscost.reviews.settings import AnnualTrend, Positive, ReviewSettings
from losscost.reviews.work import Work

YEARS_ON_HAND = 20
"""The most accident years that are read from records."""
FITTED_TREND_RANGE = (-0.05, 0.10)
"""A fitted trend is held in this range: a few years of property losses can show any slope."""

Property = Literal["group_1", "group_2", "special_causes", "crime", "inland_marine", "fidelity"]
Analysed = Literal[
    "group_1", "group_2", "special_causes", "inland_marine", "olt", "mc", "products", "local_products"
]
Coverage = Literal[Property, Analysed]
TypeOfPolicy = Annotated[str, BeforeValidator(str), StringConstraints(pattern=r"^\d\d$")]
GroupName = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]{2,}$")]
Years = Annotated[int, Field(ge=1, le=YEARS_ON_HAND)]


class Limits(Section):
    minimum_implicit_factor: Positive
    """The lowest implicit factor."""
    maximum_implicit_factor: Positive
    """The highest implicit factor."""
    maximum_package_factor: Positive
    """The cap on a published package factor."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.minimum_implicit_factor > self.maximum_implicit_factor:
            raise ValueError("minimum_implicit_factor is above maximum_implicit_factor")
        return self


class Standards(Section):
    type_of_policy: Positive
    """Property: K of P / (P + K), in dollars of aggregate loss cost. Liability: occurrences for full
    weight."""
    class_group: Positive | None = None
    """The same for a class group or category."""
    territory: Positive | None = None
    """The same for a territory."""
    state: Positive | None = None
    """The same for a state."""


class Differentials(Section):
    motel: Positive | None = Field(None, alias="31")
    """Multiplies the indicated change factor of motels and hotels."""
    apartment: Positive | None = Field(None, alias="32")
    """The same for apartments."""
    office: Positive | None = Field(None, alias="33")
    """The same for offices."""
    mercantile: Positive | None = Field(None, alias="34")
    """The same for mercantile risks."""
    institutional: Positive | None = Field(None, alias="35")
    """The same for institutions."""
    services: Positive | None = Field(None, alias="36")
    """The same for services."""
    industrial: Positive | None = Field(None, alias="37")
    """The same for industry and processing."""
    contractors: Positive | None = Field(None, alias="38")
    """The same for contractors."""
    reason: str = ""
    """Why."""


class Group1(Section):
    large_loss_threshold: Positive = 250_000
    """Records only: each trended occurrence is capped here, and the excess is spread over all cells."""


class Group2(Section):
    base_deductible: float = Field(500, ge=0)
    """Records only: the deductible of the manual's loss costs, to which losses are restated."""


class SpecialCauses(Section):
    groups: dict[GroupName, list[TypeOfPolicy]] = {
        "monoline": ["10"],
        "premises": ["31", "32", "33", "34", "35"],
        "operations": ["36", "37", "38"],
    }
    """Types of policy whose cells share a credibility constant and a complement."""

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        codes = [code for types in self.groups.values() for code in types]
        for code in (code for code in codes if codes.count(code) > 1):
            raise ValueError(f"groups lists the type of policy {code} twice. Keep one")
        return self


class InlandMarine(Section):
    loss_adjustment_factor: Positive = 1.0
    """Records only: loads indemnity for all adjustment expense."""


class PropertyTrend(Section):
    loss: AnnualTrend | None = None
    """Records only: the annual trend of claim costs. The default is fitted."""
    amount_of_insurance: AnnualTrend | None = None
    """Records only: the annual growth of insured values. The default is fitted."""
    reason: str = ""
    """Why."""


class PackageSettings(ReviewSettings):
    gl_review: str | None = None
    """The general liability review that supplies the liability relativities, and any liability cells
    lacking."""
    ilf_review: str | None = None
    """The increased limits review whose current average factor takes liability volumes to total limits."""
    multistate_coverages: list[Coverage] = ["crime", "inland_marine", "fidelity", "products"]
    """Coverages whose implicit factors no state's cap may move."""
    limits: Limits
    experience_years: dict[Analysed, Years] = {}
    """Records only: accident years in a property coverage's cells. The default is 10 for `group_2`, else
    5."""
    credibility: dict[Analysed, Standards] = {}
    differentials: dict[Analysed, Differentials] = {}
    group_1: Group1 = Group1()
    group_2: Group2 = Group2()
    special_causes: SpecialCauses = SpecialCauses()
    inland_marine: InlandMarine = InlandMarine()
    property_trend: dict[Property, PropertyTrend] = {}

    def first_year(self, coverage: str) -> int:
        """The first accident year of a property coverage's cells. Crime and fidelity need only the latest."""
        default = {"group_2": 10, "crime": 1, "fidelity": 1}.get(coverage, 5)
        number: int = self.by_key.get(f"experience_years.{coverage}", default)
        return self.evaluation_year - number + 1

    def trend_period(self, accident_year: int) -> float:
        """Years from the middle of an accident year to a year after the effective date."""
        return years_between(self.year_middle(accident_year), add_months(self.effective_date, 12))


PackageWork: TypeAlias = Work[PackageSettings]


def implicit_limits(work: PackageWork) -> tuple[Formula, Formula]:
    return work.setting("limits.minimum_implicit_factor"), work.setting("limits.maximum_implicit_factor")
