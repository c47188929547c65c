"""A review's inputs and steps as multi-assets. The lineage is what each step declares that it reads."""

from collections.abc import Iterator, Sequence

import dagster as dg

from losscost.assets.records import HISTORY_KEYS
from losscost.assets.reviews.runs import review_partitions, run_of
from losscost.assets.reviews.tables import materialised, table_key, table_spec
from losscost.reviews.calculation import checks_of
from losscost.reviews.steps import Check, Kind, Step
from losscost.reviews.tables import Table

OFFENDERS_SHOWN = 50
Event = dg.MaterializeResult[None] | dg.AssetCheckResult


def input_assets(kind: Kind) -> list[dg.AssetsDefinition]:
    """What the review's folder supplies, then the experience, which records can supply instead."""
    supplied = [table for table in kind.inputs if table.folder != "experience"]
    experience = [table for table in kind.inputs if table.folder == "experience"]
    sources: list[dg.AssetKey | dg.AssetDep] = [
        *(dg.AssetDep(key, partition_mapping=dg.AllPartitionMapping()) for key in HISTORY_KEYS),
        *(table_key(kind.name, table) for table in kind.record_tables if table.folder == "manual"),
    ]
    own = [table_spec(kind, table, "inputs", _lender(table)) for table in supplied]
    built = [table_spec(kind, table, "experience", sources) for table in experience]
    return [
        _tables_asset(kind, "read_inputs", "Reads and checks the review's own tables.", supplied, own),
        _tables_asset(kind, "gather_experience", "Supplied, or else built from records.", experience, built),
    ]


def _lender(table: Table) -> list[dg.AssetDep]:
    if table.link is None:
        return []
    return [
        dg.AssetDep(table_key(table.link.kind, table.link.table), partition_mapping=dg.AllPartitionMapping())
    ]


def step_asset(kind: Kind, step: Step) -> dg.AssetsDefinition:
    reads = [table_key(kind.name, table) for table in step.reads]
    specs = [table_spec(kind, table, _groups(kind)[step.name], reads) for table in step.writes]
    checks = [check for check in checks_of(kind) if check.table in step.writes]
    return _tables_asset(kind, step.name, step.meaning, step.writes, specs, checks)


def _groups(kind: Kind) -> dict[str, str]:
    """Each step's group. One that reads from a later group joins it, so that no arrow points left."""
    last_step = {step.group: place for place, step in enumerate(kind.steps)}
    groups: dict[str, str] = {}
    for step in kind.steps:
        read = [groups[kind.step_of[table.name].name] for table in step.reads if table.name in kind.step_of]
        groups[step.name] = max([step.group, *read], key=last_step.__getitem__)
    return groups


def _tables_asset(
    kind: Kind,
    name: str,
    meaning: str,
    tables: Sequence[Table],
    specs: Sequence[dg.AssetSpec],
    checks: Sequence[Check] = (),
) -> dg.AssetsDefinition:
    partitions = review_partitions(kind.name)
    check_specs = [
        dg.AssetCheckSpec(
            c.name, asset=table_key(kind.name, c.table), description=c.meaning, partitions_def=partitions
        )
        for c in checks
    ]

    @dg.multi_asset(
        name=f"{kind.name}__{name}",
        description=meaning,
        specs=specs,
        check_specs=check_specs,
        required_resource_keys={"reviews"},
    )
    def asset(context: dg.AssetExecutionContext) -> Iterator[Event]:
        calculation = run_of(context).calculation
        for table in tables:
            yield materialised(kind, calculation[table])
        for check in checks:
            offenders = check.function(calculation)
            yield dg.AssetCheckResult(
                asset_key=table_key(kind.name, check.table),
                check_name=check.name,
                passed=not offenders,
                metadata={"offenders": dg.MetadataValue.json(offenders[:OFFENDERS_SHOWN])}
                if offenders
                else {},
            )

    return asset
