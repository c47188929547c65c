"""The last asset of a review: its results folder, and the check against a filing's printed figures."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from losscost.assets.reviews.runs import review_partitions, run_of
from losscost.assets.reviews.steps import OFFENDERS_SHOWN, Event
from losscost.assets.reviews.tables import table_key
from losscost.methods.rounding import round_half_up
from losscost.reviews.steps import Kind

RECONCILED = "matches_the_printed_figures"


def results_asset(kind: Kind) -> dg.AssetsDefinition:
    key, partitions = dg.AssetKey([kind.name, "results"]), review_partitions(kind.name)
    read = {table.name for step in kind.steps for table in step.reads}
    spec = dg.AssetSpec(
        key,
        description="The results folder, replaced whole: tables, workbook, report and manual pages.",
        group_name=f"{kind.name}_results",
        deps=[table_key(kind.name, table) for table in kind.results if table.name not in read],
        partitions_def=partitions,
    )
    meaning = "Each figure of the review's published/ folder, if it has one, is met or within its tolerance."

    @dg.multi_asset(
        name=f"{kind.name}__publish_results",
        specs=[spec],
        check_specs=[
            dg.AssetCheckSpec(RECONCILED, asset=key, description=meaning, partitions_def=partitions)
        ],
        can_subset=True,  # lets a review without printed figures skip the check
        required_resource_keys={"reviews"},
    )
    def asset(context: dg.AssetExecutionContext) -> Iterator[Event]:
        run = run_of(context)
        if key in context.selected_asset_keys:
            record = run.publish()
            headlines = {
                next(iter(row.keys.values())): row.selected for row in record.changes if row.headline
            }
            metadata: dict[str, Any] = {
                "headline": ", ".join(
                    f"{at} {round_half_up(change, 3):+.1%}"
                    for at, change in headlines.items()
                    if change is not None
                ),
                "evaluation_date": record.settings["evaluation_date"],
                "effective_date": record.settings["effective_date"],
                "folder": dg.MetadataValue.path(run.folder),
                "warnings": dg.MetadataValue.json([note.text for note in record.notes if note.warning]),
            }
            yield dg.MaterializeResult(
                asset_key=key, metadata=metadata, data_version=dg.DataVersion(record.fingerprint)
            )
        if context.selected_asset_check_keys and (outcome := run.reconciliation):
            misses = dg.MetadataValue.json(outcome.misses[:OFFENDERS_SHOWN])
            yield dg.AssetCheckResult(
                asset_key=key,
                check_name=RECONCILED,
                passed=outcome.passed,
                description=str(outcome),
                metadata={**outcome.total, "offenders": misses},
            )

    return asset
