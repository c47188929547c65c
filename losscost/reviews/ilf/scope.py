"""Which rows belong to the review, and what happens to a table that lacks data."""

import pandas as pd

from losscost.errors import InputError
from losscost.reviews.ilf.inputs import CURRENT_OCCURRENCE_FACTORS, UNKNOWN
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.tables import ALL, Table

TABLE = ("region", "ilf_table")
LIMIT = (*TABLE, "limit")
CELL = (*LIMIT, "aggregate_limit")

WEIGHT_TOLERANCE = 1e-4
"""Printed weights are rounded, so they may miss a total of 1 by this much."""


def own(work: IlfWork, table: Table) -> Rows:
    """The rows of the review's region."""
    return work[table].where(region=work.settings.region)


def own_given(work: IlfWork, table: Table) -> Rows:
    return work.given(table).where(region=work.settings.region)


def table_names(rows: Rows) -> list[str]:
    return list(dict.fromkeys(rows.key("ilf_table")))


def reviewed_tables(work: IlfWork) -> list[str]:
    """The tables that the manual has for the region."""
    current = own(work, CURRENT_OCCURRENCE_FACTORS)
    if not current:
        cause = f"it has no row for the region {work.settings.region}. Add them, or change `region`."
        raise work.error(CURRENT_OCCURRENCE_FACTORS, cause)
    if odd := current.where(ilf_table=[ALL, UNKNOWN]):
        raise work.error(odd, "that is not a name for a table. Number the tables.")
    return table_names(current)


def by_table(work: IlfWork, names: list[str], **levels: list[int] | range) -> pd.DataFrame:
    """The layout of a result: these tables of the region, with every combination of the levels."""
    return cross(region=[work.settings.region], ilf_table=names, **levels)


def neither(work: IlfWork, given: Table, data: Table, table: str = "") -> InputError:
    """Neither a result nor the data for it is there."""
    what = f"table {table} of {work.settings.region} has" if table else "there are"
    return work.error(
        data,
        f"it is missing, and {what} no figures in given/{given.stem}.csv. Add one of the two, "
        "or put records in inbox/.",
    )


def keep_current(work: IlfWork, table: str, cause: str) -> None:
    work.warn(f"Table {table} keeps its current factors: {cause}.")
