"""Property loss development."""

import numpy as np

from losscost.formulas import first_of, is_missing, only_if
from losscost.methods.development import link_ratio
from losscost.reviews.common.keys import AGE, MULTISTATE
from losscost.reviews.package.keys import COVERAGE
from losscost.reviews.package.records.inputs import MEASURES, TRIANGLES
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_SERIES = ("coverage", "measure")

PROPERTY_DEVELOPMENT = Table(
    "property_development",
    "Chain ladder on each property coverage's multistate triangles.",
    (COVERAGE, Column("measure", "code", "What the triangle adds up.", levels=MEASURES), AGE),
    (
        Column("earlier", "dollars", "The sum at this age, of the years that have reached the next."),
        Column("later", "dollars", "The same years at the next age."),
        Column("link_ratio", "factor", "Later over earlier, or 1 unless both are above 0.", 4),
        Column("factor_to_ultimate", "factor", "The product of the links from this age on.", 4),
    ),
)


def multistate_triangles(work: PackageWork) -> Rows:
    rows = work[TRIANGLES].where(region=MULTISTATE, measure=MEASURES)
    return rows.labelled(coverage=rows.key("segment"))


@step("development", reads=[TRIANGLES], writes=[PROPERTY_DEVELOPMENT])
def develop_property_losses(work: PackageWork) -> None:
    """Property losses and counts develop by the volume-weighted link ratios of all years and states. They are
    taken as final at the triangle's last age."""
    cells = multistate_triangles(work)
    sheet = work.sheet(PROPERTY_DEVELOPMENT, cells.distinct(*_SERIES, "age"))
    following = cells.lookup(cells, "value", age=cells.key("age") + 12)
    links = sheet.group(cells, *_SERIES, "age")
    sheet["earlier"] = links.sum(only_if(~is_missing(following), cells["value"]))
    sheet["later"] = links.sum(following)
    sheet["link_ratio"] = first_of(
        only_if(sheet.key("later") > 0, link_ratio(sheet["earlier"], sheet["later"])), 1.0
    )
    onward = sheet.group(sheet, *_SERIES).having("age", np.greater_equal, sheet.key("age"))
    sheet["factor_to_ultimate"] = onward.product(sheet["link_ratio"])
