"""The assets that take records from the inbox to history, with their checks and jobs."""

import warnings

import dagster as dg

from losscost.assets.records.history import MOVEMENTS, OCCURRENCES, history_asset
from losscost.assets.records.partitions import accident_years, accounting_quarters
from losscost.assets.records.raw import raw_records
from losscost.assets.records.verified import VERIFIED, verified_asset
from losscost.project import Project
from losscost.records.store import Store

LAND, VERIFY, BUILD_HISTORY = "land_inbox", "verify_records", "build_history"
HISTORY_KEYS = (OCCURRENCES, MOVEMENTS, VERIFIED)
"""What a review's experience is built from. Premium is earned straight from the verified records."""


def records_definitions(project: Project, run_per_year: bool = False) -> dg.Definitions:
    """Partitions begin with the project's earliest data. The assets need the resource `project`.

    On one machine a backfill builds all its years in one scan. A cluster wants a run for each.
    """
    manifest = Store(project).read()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.BetaWarning)  # single-run backfills
        stages = {
            LAND: (raw_records, "Land new and changed files from the inbox."),
            VERIFY: (verified_asset(accounting_quarters(manifest)), "Verify what has landed."),
            BUILD_HISTORY: (
                history_asset(accident_years(manifest), run_per_year),
                "Build loss history by accident year.",
            ),
        }
    return dg.Definitions(
        assets=[asset for asset, _ in stages.values()],
        jobs=[
            dg.define_asset_job(name, dg.AssetSelection.assets(asset), description=description)
            for name, (asset, description) in stages.items()
        ],
    )
