"""The settings and the inputs that differ between two runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from losscost.exhibits.compare.drivers import Driver, given_driver, input_driver, setting_driver
from losscost.exhibits.inferred import is_inferred
from losscost.reviews.inputs import Inputs
from losscost.reviews.tables import Table

Path = tuple[str, ...]


@dataclass(frozen=True)
class Records:
    """What is known of two runs that built their experience tables from records."""

    bound: Sequence[str]
    """The settings that the queries bind, as patterns such as `state.*.bi_group`."""
    same: bool
    """Whether they read the very same records."""

    def binds(self, key: str) -> bool:
        return any(fnmatchcase(f"{key}.", f"{pattern}.*") for pattern in self.bound)


@dataclass(frozen=True)
class SettingDifference:
    path: Path
    first: Any
    """None where it is not set."""
    second: Any
    driver: Driver | None
    """None for a title or a reason, which moves no figure."""

    @property
    def key(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True)
class TableDifference:
    table: Table
    given: bool
    """Given figures of a result, and not an input table."""
    changed: int
    added: int
    removed: int
    driver: Driver

    @property
    def path(self) -> str:
        return f"given/{self.table.stem}.csv" if self.given else self.table.path


@dataclass(frozen=True)
class Differences:
    settings: list[SettingDifference]
    tables: list[TableDifference]
    built_in: Sequence[str] = ()
    """Settings and manual tables that also act through the experience tables, under another driver."""

    @property
    def drivers(self) -> list[Driver]:
        found = {setting.driver for setting in self.settings} | {table.driver for table in self.tables}
        return [driver for driver in Driver if driver in found]


def settings_of(inputs: Inputs) -> dict[Path, Any]:
    """Every setting, defaults included. A list is one value."""

    def leaves(section: dict[str, Any], path: Path) -> Iterator[tuple[Path, Any]]:
        for key, value in section.items():
            if isinstance(value, dict) and value:
                yield from leaves(value, (*path, key))
            elif value is not None:
                yield (*path, key), value

    return dict(leaves(inputs.settings.model_dump(mode="json", by_alias=True), ()))


def differences_between(first: Inputs, second: Inputs, records: Records | None = None) -> Differences:
    new_evaluation = first.settings.evaluation_date != second.settings.evaluation_date
    settings = list(_settings(first, second, new_evaluation))
    tables = list(_tables(first, second, new_evaluation))
    if records is None or not any(table.table.folder == "experience" for table in tables):
        return Differences(settings, tables)

    causes = {s.key: s.driver for s in settings if s.driver and records.binds(s.key)}
    causes |= {table.path: table.driver for table in tables if table.driver is Driver.MANUAL}
    if not (records.same and causes):
        return Differences(
            settings, tables, [name for name in causes if causes[name] is not Driver.EXPERIENCE]
        )
    # The same records gave other tables, so those follow the setting or the manual behind them.
    cause = min(causes.values(), key=list(Driver).index)
    tables = [replace(t, driver=cause) if t.table.folder == "experience" else t for t in tables]
    return Differences(settings, tables, [name for name in causes if causes[name] is not cause])


def _settings(first: Inputs, second: Inputs, new_evaluation: bool) -> Iterator[SettingDifference]:
    before, after = settings_of(first), settings_of(second)
    for path in before | after:
        old, new = (None if side.get(path) in ({}, "") else side.get(path) for side in (before, after))
        if old != new:
            in_words = path[-1] in ("title", "reason") or _without_reasons(old) == _without_reasons(new)
            driver = None if in_words else setting_driver(path, new_evaluation=new_evaluation)
            yield SettingDifference(path, old, new, driver)


def _without_reasons(value: Any) -> Any:
    if isinstance(value, list):
        return [item | {"reason": ""} if isinstance(item, dict) else item for item in value]
    return value


def _tables(first: Inputs, second: Inputs, new_evaluation: bool) -> Iterator[TableDifference]:
    kind = first.kind
    for name, table in kind.tables.items():
        given = table.folder == "tables"
        frames = [(side.given if given else side.tables).get(name) for side in (first, second)]
        if frames[0] is None and frames[1] is None:
            continue
        before, after = (_rows(table, frame) for frame in frames)
        changed = [key for key in before.keys() & after.keys() if before[key] != after[key]]
        added, removed = after.keys() - before.keys(), before.keys() - after.keys()
        if not (changed or added or removed):
            continue
        if given:
            selects = any(_selects(table, frame, {*changed, *added, *removed}) for frame in frames)
            driver = given_driver(kind, table, selects=selects, new_evaluation=new_evaluation)
        else:
            driver = input_driver(kind, table)
        yield TableDifference(table, given, len(changed), len(added), len(removed), driver)


def _keys(table: Table, frame: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    return zip(*(frame[name].tolist() for name in table.key_names), strict=True)


def _rows(table: Table, frame: pd.DataFrame | None) -> dict[tuple[Any, ...], tuple[Any, ...]]:
    """Each row's cells by its keys. An empty cell and an absent column are both None."""
    if frame is None:
        return {}
    columns = [
        [cell if cell == cell and cell != "" else None for cell in frame[column.name].tolist()]
        if column.name in frame
        else [None] * len(frame)
        for column in table.columns
    ]
    cells = zip(*columns, strict=True) if columns else [()] * len(frame)
    return dict(zip(_keys(table, frame), cells, strict=True))


def _selects(table: Table, frame: pd.DataFrame | None, keys: set[tuple[Any, ...]]) -> bool:
    """Whether these given rows are someone's choice: they have a reason, or fill a selected column."""
    if frame is None:
        return False
    rows = frame[[key in keys for key in _keys(table, frame)]]
    reasons = rows["reason"].tolist() if "reason" in rows else []
    selected = rows[[name for name in rows if str(name).startswith("selected")]]
    return any(reason and not is_inferred(reason) for reason in reasons) or bool(selected.count().sum())
