"""Accounting quarters and accident years, from the earliest in the data to the present."""

from datetime import UTC, datetime

import dagster as dg

from losscost.records.layout import quarter_of
from losscost.records.manifest import Manifest


def quarter_key(quarter: str) -> str:
    """Dagster names a quarter by its first day: 2020Q2 is 2020-04-01."""
    return f"{quarter[:4]}-{3 * int(quarter[-1]) - 2:02}-01"


def this_quarter() -> str:
    return quarter_of(datetime.now(UTC).date())


def accounting_quarters(manifest: Manifest) -> dg.TimeWindowPartitionsDefinition:
    booked = [quarter for submission in manifest.current().values() for quarter in submission.quarters]
    start = quarter_key(min([*booked, this_quarter()]))
    return dg.TimeWindowPartitionsDefinition(
        cron_schedule="0 0 1 1,4,7,10 *", start=start, end_offset=1, fmt="%Y-%m-%d"
    )


def accident_years(manifest: Manifest) -> dg.TimeWindowPartitionsDefinition:
    this_year = datetime.now(UTC).year
    years = [*(manifest.book.years if manifest.book else ()), this_year]
    return dg.TimeWindowPartitionsDefinition(
        cron_schedule="0 0 1 1 *", start=str(min(years)), end_offset=1 + max(years) - this_year, fmt="%Y"
    )


def partition_range(first: str, last: str) -> dict[str, str]:
    """The tags that make one run of a range of partitions."""
    return {"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last}
