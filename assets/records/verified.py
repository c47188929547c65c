from collections.abc import Iterator

import dagster as dg

from losscost.assets.project import ProjectResource
from losscost.assets.records.raw import FILES_SHOWN, RAW
from losscost.records.manifest import Manifest
from losscost.records.rules import all_rules
from losscost.records.store import Store

VERIFIED = dg.AssetKey(["records", "verified_records"])
_GATE = "no_file_is_held_or_refused"
_TIER_CHECKS = {
    "record": ("no_record_is_quarantined", "Every record passes the record rules."),
    "across records": ("records_agree_with_each_other", "No rule across records has an offender."),
    "reasonableness": ("volumes_are_reasonable", "No company's figures jump, or differ from its statement."),
}


def verified_asset(quarters: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    # Checks are not partitioned: a run over a range of quarters could record no result for each.
    checks = [
        dg.AssetCheckSpec(_GATE, asset=VERIFIED, description="Every file is accepted.", blocking=True),
        *(
            dg.AssetCheckSpec(name, asset=VERIFIED, description=claim)
            for name, claim in _TIER_CHECKS.values()
        ),
    ]

    @dg.asset(
        key=VERIFIED,
        deps=[RAW],
        group_name="records",
        kinds={"parquet", "duckdb", "greatexpectations"},
        partitions_def=quarters,
        backfill_policy=dg.BackfillPolicy.single_run(),
        check_specs=checks,
        description="One row per record that passed the rules, in our layout. A file is accepted or held "
        "whole, so any run verifies every file that is new or whose mapping changed.",
    )
    def verified_records(
        project: ProjectResource,
    ) -> Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]:
        from losscost.records.verification import verify

        manifest = verify(Store(project.open()))
        companies = manifest.book.companies if manifest.book else []
        yield dg.MaterializeResult(
            metadata={
                "dagster/row_count": sum(company.records for company in companies),
                "report": dg.MetadataValue.path(project.open().results / "verification" / "report.html"),
                "great_expectations": manifest.verification.audit,
            }
        )
        yield from _checks(manifest)

    return verified_records


def _checks(manifest: Manifest) -> Iterator[dg.AssetCheckResult]:
    for tier, (name, _) in _TIER_CHECKS.items():
        rules = [rule for rule in all_rules().values() if rule.tier == tier]
        counts = manifest.verification.offenders
        broken = {rule.id: f"{counts[rule.id]:,}: {rule.message}" for rule in rules if rule.id in counts}
        yield dg.AssetCheckResult(
            check_name=name, passed=not broken, severity=dg.AssetCheckSeverity.WARN, metadata=broken
        )
    stopped = [(name, file.reason) for name, file in manifest.current().items() if file.status != "accepted"]
    yield dg.AssetCheckResult(
        check_name=_GATE,
        passed=not stopped,
        description=stopped[0][1] if stopped else None,
        metadata=dict(stopped[:FILES_SHOWN]),
    )
