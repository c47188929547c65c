"""Key columns that mean the same in every review."""

from losscost.reviews.tables import Column

MULTISTATE = "multistate"

STATE = Column("state", "code", "Postal code.")
REGION = Column("region", "code", "A postal code, `multistate` or a named group of states.")
TERRITORY = Column("territory", "code", "Rating territory.", width=3)
CLASS_CODE = Column("class_code", "code", "Rating class.", width=5)
CLASS_GROUP = Column("class_group", "code", "Group of similar classes.", width=2)
TYPE_OF_POLICY = Column(
    "type_of_policy", "code", "10 is monoline; 31 to 38 are packages.", order=("10",), width=2
)
ACCIDENT_YEAR = Column("accident_year", "integer", "Named for the calendar year in which it ends.")
CALENDAR_YEAR = Column("calendar_year", "integer", "Calendar year.")
AGE = Column("age", "integer", "Months since the accident year began.")
LIMIT = Column("limit", "integer", "Limit, in dollars.")
DEDUCTIBLE = Column("deductible", "integer", "Deductible, in dollars.")
PERIOD_END = Column("period_end", "date", "Last day of the twelve months.")
DEDUCTIBLE_BASIS = Column(
    "deductible_basis", "code", "Whether the policies have a deductible.", levels=("full", "deductible")
)


def is_state(region: str) -> bool:
    return len(region) == 2
