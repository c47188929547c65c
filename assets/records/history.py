from collections.abc import Iterator

import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.assets.records.verified import VERIFIED
from losscost.records.store import Store

OCCURRENCES = dg.AssetKey(["records", "occurrences"])
MOVEMENTS = dg.AssetKey(["records", "movements"])
_GRAINS = {
    OCCURRENCES: "One row per occurrence and span of quarters over which its date, class and limit hold.",
    MOVEMENTS: "One row per occurrence, loss type and accounting quarter: changes, and totals to date.",
}


def history_asset(years: dg.PartitionsDefinition, run_per_year: bool) -> dg.AssetsDefinition:
    # An accident year's losses are booked in any later quarter.
    booked = dg.AssetDep(VERIFIED, partition_mapping=dg.AllPartitionMapping())

    @dg.multi_asset(
        specs=[
            dg.AssetSpec(
                key,
                deps=[booked],
                description=grain,
                group_name="history",
                kinds={"parquet", "duckdb"},
                partitions_def=years,
            )
            for key, grain in _GRAINS.items()
        ],
        backfill_policy=dg.BackfillPolicy.multi_run(1) if run_per_year else dg.BackfillPolicy.single_run(),
    )
    def loss_history(
        context: dg.AssetExecutionContext, project: ProjectResource
    ) -> Iterator[dg.MaterializeResult[None]]:
        from losscost.records.accident_years import build_years

        built = build_years(Store(project.open()), map(int, context.partition_keys))
        for key in _GRAINS:
            yield dg.MaterializeResult(asset_key=key, metadata={"years_built": dg.MetadataValue.json(built)})

    return loss_history
