"""Writing batches into quarterly CSV submissions, one for each company and kind."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike
from pyarrow import csv

from losscost.simulate import scope
from losscost.simulate.batches import FAULTS, SOUND, Batch
from losscost.simulate.losses import AMOUNTS
from losscost.simulate.scope import Flags
from losscost.simulate.world import World

_LINES = csv.WriteOptions(include_header=False, quoting_style="none")


class Inbox:
    def __init__(self, folder: Path, world: World) -> None:
        self._folder, self._world = folder, world
        self._policies = self._occurrences = 0
        self._records: Counter[tuple[str, str]] = Counter()
        self._faulty: Counter[tuple[str, str]] = Counter()
        for kind in FAULTS:
            (folder / kind).mkdir(parents=True)

    def add(self, batch: Batch) -> None:
        policies = _policy_columns(self._world, batch.policies, self._policies)
        for kind, rows in (("premium", batch.premium), ("losses", batch.losses)):
            rows = rows.iloc[np.lexsort((rows["accounting_date"], rows["file"]))]
            own = (
                _premium_columns(self._world, batch.policies, rows)
                if kind == "premium"
                else _loss_columns(self._world, batch.policies, rows, self._occurrences)
            )
            shared = policies.take(rows["policy"].to_numpy())
            columns = dict(zip(shared.column_names, shared.columns, strict=True))
            columns |= {"accounting_date": _dates(rows["accounting_date"]), **own}
            _spoil(columns, kind, rows["fault"].to_numpy())
            self._append(kind, pa.table(columns), rows)
        self._policies += len(batch.policies)
        self._occurrences += int(batch.losses["occurrence"].to_numpy().max(initial=0)) + 1

    def _append(self, kind: str, table: pa.Table, rows: pd.DataFrame) -> None:
        faulty = rows["fault"].to_numpy() != SOUND
        for file, start, count in zip(
            *np.unique(rows["file"], return_index=True, return_counts=True), strict=True
        ):
            quarter, company = divmod(int(file), len(scope.COMPANIES))
            year = np.datetime64(quarter // 4, "Y")
            name = f"{scope.COMPANIES[company].lower()}_{kind}_{year}q{quarter % 4 + 1}.csv"
            with (self._folder / kind / name).open("ab") as stream:
                if (kind, name) not in self._records:
                    stream.write(",".join(table.column_names).encode() + b"\n")
                csv.write_csv(table.slice(start, count), stream, _LINES)
            self._records[kind, name] += int(count)
            self._faulty[kind, name] += int(faulty[start : start + count].sum())

    def summary(self) -> pd.DataFrame:
        rows = [
            (name, kind, n, self._faulty[kind, name]) for (kind, name), n in sorted(self._records.items())
        ]
        return pd.DataFrame(rows, columns=["file", "kind", "records", "rejected"])


def _codes(names: Sequence[str | None], positions: ArrayLike) -> pa.Array:
    return pa.array(names, pa.string()).take(np.asarray(positions))


def _codes_within(names: Sequence[Sequence[str | None]], study: ArrayLike, positions: ArrayLike) -> pa.Array:
    """Codes from each segment's own list."""
    starts = np.cumsum([0, *map(len, names)])
    return _codes(
        [name for each in names for name in each], starts[np.asarray(study)] + np.asarray(positions)
    )


def _numbered(prefix: str, numbers: ArrayLike) -> pa.Array:
    return pc.binary_join_element_wise(prefix, pa.array(np.asarray(numbers) + 1).cast(pa.string()), "")


def _dates(days: ArrayLike) -> pa.Array:
    return pa.array(np.asarray(days, dtype=np.int32), pa.date32())


def _whole(values: ArrayLike, present: ArrayLike) -> pa.Array:
    shown = np.asarray(present)
    return pa.array(np.where(shown, values, 0).astype(np.int64), mask=~shown)


def _decimals(units: ArrayLike, places: int = 2, blank: Flags | None = None) -> pa.Array:
    return pa.array(np.asarray(units, dtype=np.int64), mask=blank).view(pa.decimal64(18, places))


def _policy_columns(world: World, policies: pd.DataFrame, first: int) -> pa.Table:
    segments, study = [each.segment for each in world.studies], policies["study"]
    class_codes = [segment.classes["class_code"].tolist() for segment in segments]
    return pa.table(
        {
            "company": _codes(scope.COMPANIES, policies["company"]),
            "policy_id": _numbered("P", first + np.arange(len(policies))),
            "line": _codes([segment.line for segment in segments], study),
            "coverage": _codes([segment.coverage for segment in segments], study),
            "state": _codes(world.market.states, policies["state"]),
            "territory": _codes(scope.TERRITORIES, policies["territory"]),
            "class_code": _codes_within(class_codes, study, policies["risk_class"]),
            "type_of_policy": _codes(scope.TYPES_OF_POLICY, policies["type_of_policy"]),
            "limit": _whole(policies["limit"], np.isfinite(policies["limit"])),
            "deductible": policies["deductible"].to_numpy(),
            "attachment": policies["attachment"].to_numpy(),
            "claims_made": policies["claims_made"].to_numpy(),
            "vehicle_age": _whole(policies["vehicle_age"], policies["vehicle_age"] > 0),
            "original_cost_new": _whole(policies["price"], policies["price"] > 0),
        }
    )


def _premium_columns(world: World, policies: pd.DataFrame, rows: pd.DataFrame) -> dict[str, pa.Array]:
    policy = rows["policy"].to_numpy()
    insures_property = np.array([study.segment.line == "property" for study in world.studies])[
        policies["study"]
    ]
    return {
        "effective_date": _dates(rows["effective_date"]),
        "expiration_date": _dates(rows["expiration_date"]),
        **{name: _decimals(rows[name]) for name in ("exposure", "premium")},
        "amount_of_insurance": _whole(policies["limit"], insures_property).take(policy),
        **{name: _decimals(rows[name]) for name in ("rate_modification", "loss_cost_multiplier")},
        "package_factor": _decimals(rows["package_factor"], 3, rows["package_factor"].to_numpy() == 0),
    }


def _loss_columns(
    world: World, policies: pd.DataFrame, rows: pd.DataFrame, first: int
) -> dict[str, pa.Array]:
    study = policies["study"].to_numpy()[rows["policy"]]
    curves = [each.segment.curves for each in world.studies]
    return {
        "occurrence_id": _numbered("C", first + rows["occurrence"]),
        "accident_date": _dates(rows["accident_date"]),
        "loss_type": _codes_within([each.loss_types for each in curves], study, rows["loss_type"]),
        "cause": _codes_within([[kind.cause for kind in each.kinds] for each in curves], study, rows["kind"]),
        **{name: _decimals(rows[name]) for name in AMOUNTS},
    }


def _spoil(columns: dict[str, pa.Array], kind: str, faults: ArrayLike) -> None:
    """Put in the faults that lie in codes. Those in dates and amounts are there already."""
    spoiled = {"unknown_state": ("state", "ZZ"), "blank_class": ("class_code", "")}
    if kind == "losses":
        foreign = pc.if_else(pc.equal(columns["line"], "gl"), "collision", "fringe")
        spoiled["foreign_loss_type"] = ("loss_type", foreign)
    for fault, (name, value) in spoiled.items():
        columns[name] = pc.if_else(np.asarray(faults) == FAULTS[kind].index(fault), value, columns[name])
