"""A declared table as an asset: its key, description, column schema, row count and preview."""

import hashlib
from collections.abc import Iterable
from typing import Any

import dagster as dg

from losscost.assets.reviews.runs import review_partitions
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import Kind
from losscost.reviews.tables import Table

PREVIEW_ROWS = 8


def table_key(kind: str, table: Table) -> dg.AssetKey:
    return dg.AssetKey([kind, table.name])


def table_spec(
    kind: Kind, table: Table, group: str, deps: Iterable[dg.AssetKey | dg.AssetDep]
) -> dg.AssetSpec:
    columns = [dg.TableColumn(c.name, c.unit, c.meaning) for c in (*table.keys, *table.columns)]
    return dg.AssetSpec(
        table_key(kind.name, table),
        description=f"{table.meaning} One row per {', '.join(table.key_names)}.",
        group_name=f"{kind.name}_{group}",
        deps=deps,
        partitions_def=review_partitions(kind.name),
        metadata={"dagster/column_schema": dg.TableSchema(columns), "file": table.path},
    )


def materialised(kind: Kind, sheet: Sheet) -> dg.MaterializeResult[None]:
    content = hashlib.sha256()
    for values in sheet.data.values():
        content.update("\0".join(values).encode() if values.dtype == object else values.tobytes())
    metadata: dict[str, Any] = {"dagster/row_count": len(sheet)}
    if len(sheet):
        rows = zip(*(values[:PREVIEW_ROWS].tolist() for values in sheet.data.values()), strict=True)
        records = [dg.TableRecord(dict(zip(sheet.data, map(_shown, row), strict=True))) for row in rows]
        schema = dg.TableSchema([dg.TableColumn(name) for name in sheet.data])
        metadata["preview"] = dg.MetadataValue.table(records, schema)
    if sheet.given:
        metadata["given_figures"] = len(sheet.given)
    return dg.MaterializeResult(
        asset_key=table_key(kind.name, sheet.table),
        metadata=metadata,
        data_version=dg.DataVersion(content.hexdigest()),
    )


def _shown(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:.10g}"
    return str(value)
