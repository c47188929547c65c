"""From triangles of settled occurrences to ultimate amounts and counts."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing
from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, MULTISTATE
from losscost.reviews.ilf.inputs import BY_TABLE, TRIANGLES
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

LATEST_YEARS = 5

_BY_MEASURE = (*BY_TABLE, TRIANGLES.column("measure"))
_TRIANGLE = ("region", "ilf_table", "measure")

SETTLED_TRIANGLES = Table(
    "settled_triangles",
    "The triangles to develop: the region's by table, and those of all states and tables together.",
    (*_BY_MEASURE, AGE, ACCIDENT_YEAR),
    (
        Column("value", "dollars", "Dollars or occurrences at this age."),
        Column("next_value", "dollars", "The same twelve months later."),
    ),
)
DEVELOPMENT = Table(
    "development",
    "Links and factors to ultimate. A row describes the link from its age to the next.",
    (*_BY_MEASURE, AGE),
    (
        Column(
            "link_ratio", "ratio", "Later over earlier values, each summed over the latest five years.", 4
        ),
        Column("factor_to_ultimate", "ratio", "The product of the links from this age on.", 4),
    ),
)
ULTIMATES = Table(
    "ultimates",
    "What each accident year will come to when all its occurrences are settled.",
    (*_BY_MEASURE, ACCIDENT_YEAR),
    (
        Column("latest_value", "dollars", "Dollars or occurrences settled so far."),
        Column("factor_to_ultimate", "ratio", "From the year's latest age.", 4),
        Column("ultimate", "dollars", "Their product."),
    ),
)


def _once(rows: Rows, key: str, total: str = ALL) -> Rows:
    """A total where there is one, and else its parts."""
    return rows.where(True, **{key: total}) or rows


def _sources(work: IlfWork) -> tuple[Rows, Rows]:
    """The cells that add up to the region's triangles, and to the multistate ones."""
    settings, cells = work.settings, work[TRIANGLES].where(True)
    age = cells.key("age")
    later = age > settings.age(cells.key("accident_year"))
    if later.any():
        work.warn(f"{later.sum()} triangle cells fall after evaluation_date, and are not used.")
    cells = cells.where(~later & (age >= FIRST_AGE))
    regional = cells.where(region=settings.region, measure=["paid", "paid_alae"]).without(ilf_table=ALL)
    national = cells.where(measure=["paid", "paid_basic", "paid_occurrences"])
    national = _once(_once(national, "region", MULTISTATE), "ilf_table")
    for key in ("segment", "loss_type", "deductible_basis"):
        regional, national = _once(regional, key), _once(national, key)
    return regional, national.labelled(region=MULTISTATE, ilf_table=ALL)


@step("development", reads=[TRIANGLES], writes=[SETTLED_TRIANGLES, DEVELOPMENT, ULTIMATES])
def develop_settled_occurrences(work: IlfWork) -> None:
    """Large claims settle late, so a young accident year understates severity. Amounts and counts are each
    developed to ultimate, with links weighted by volume over the latest five years and no tail."""
    regional, national = _sources(work)
    keys = SETTLED_TRIANGLES.key_names
    cells = work.sheet(SETTLED_TRIANGLES, regional.distinct(*keys), national.distinct(*keys))
    for rows, source in ((cells.without(ilf_table=ALL), regional), (cells.where(ilf_table=ALL), national)):
        rows["value"] = rows.group(source, *keys).sum(source["value"])
    cells["next_value"] = cells.lookup(cells, "value", age=cells.key("age") + 12)

    ages = range(FIRST_AGE, cells.key("age").max(initial=0) + 1, 12)
    links = work.sheet(DEVELOPMENT, cross(cells.distinct(*_TRIANGLE), age=ages))
    pairs = cells.where(~is_missing(cells["next_value"]))
    latest = links.group(pairs, *_TRIANGLE, "age").latest(LATEST_YEARS)
    links["link_ratio"] = first_of(latest.sum(pairs["next_value"]) / latest.sum(pairs["value"]), 1.0)
    onward = links.group(links, *_TRIANGLE).having("age", np.greater_equal, links.key("age"))
    links["factor_to_ultimate"] = onward.product(links["link_ratio"])

    years = work.sheet(ULTIMATES, cells.distinct(*ULTIMATES.key_names))
    age = years.group(cells, *ULTIMATES.key_names).largest(cells.key("age")).values
    years["latest_value"] = years.lookup(cells, "value", age=age)
    years["factor_to_ultimate"] = years.lookup(links, "factor_to_ultimate", age=age)
    years["ultimate"] = years["latest_value"] * years["factor_to_ultimate"]


def ultimate(work: IlfWork, rows: Rows, measure: str | np.ndarray) -> Formula:
    """The developed measure of rows that are keyed by region, table and accident year."""
    return rows.lookup(work[ULTIMATES], "ultimate", measure=measure)
