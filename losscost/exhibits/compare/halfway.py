"""A review that is part one run and part another."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import pandas as pd

from losscost.exhibits.compare.differences import Differences, Path, settings_of
from losscost.exhibits.compare.drivers import Driver
from losscost.files.settings import parse_settings
from losscost.reviews.inputs import Inputs
from losscost.reviews.tables import Table


def halfway(
    first: Inputs, second: Inputs, differences: Differences, moved: Collection[Driver], *, extended: bool
) -> Inputs:
    """The second's settings and inputs for the drivers that have moved, and the first's for the rest.

    If `extended`, a table of the first also gets the rows that only the second has, such as the later
    forecasts that a later effective date needs. Triangles never do: their new rows are the development.
    """
    values = settings_of(first)
    for setting in (setting for setting in differences.settings if setting.driver in moved):
        values[setting.path] = setting.second
    common = [state for state in first.settings.states if state in second.settings.states]
    if common:
        values["states",] = common
    document = _nested(values)
    settings = parse_settings(first.kind.settings, document, "review.toml")

    tables, given = dict(first.tables), dict(first.given)
    years = settings.evaluation_year - first.settings.evaluation_year
    for difference in differences.tables:
        table, name = difference.table, difference.table.name
        frames, theirs = (given, second.given) if difference.given else (tables, second.tables)
        if difference.driver in moved:
            frames.pop(name, None)
            frames.update({name: theirs[name]} if name in theirs else {})
        elif difference.driver is Driver.DEVELOPMENT and "accident_year" in table.key_names:
            if name in frames:
                frames[name] = _redated(frames[name], years)
        elif extended and name in theirs:
            frames[name] = _with_new_rows(table, frames.get(name), theirs[name])
    return replace(first, settings=settings, document=document, tables=tables, given=given)


def _nested(values: dict[Path, Any]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for path, value in values.items():
        if value is not None:
            section = document
            for part in path[:-1]:
                section = section.setdefault(part, {})
            section.setdefault(path[-1], {} if value == {} else value)
    return document


def _redated(triangle: pd.DataFrame, years: int) -> pd.DataFrame:
    """Old triangles end on the new diagonal, so that they give the very factors that they gave before."""
    return triangle.assign(accident_year=triangle["accident_year"] + years)


def _with_new_rows(table: Table, frame: pd.DataFrame | None, other: pd.DataFrame) -> pd.DataFrame:
    if frame is None:
        return other
    return pd.concat([frame, other], ignore_index=True).drop_duplicates(table.key_names)
