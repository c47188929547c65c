"""A results folder holds the tables, and a copy of all that they were computed from."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomli_w

from losscost.files.csv_output import write_csv
from losscost.formulas import first_of
from losscost.results.run_record import Change, Interval, RunRecord
from losscost.results.tables import number_text, write_table
from losscost.reviews.calculation import Calculation
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.uncertainty.tables import INTERVALS
from losscost.reviews.inputs import FOLDERS, read_settings, read_tables, table_files


def write_results(calculation: Calculation, folder: Path) -> None:
    for table in calculation.kind.results:
        write_table(calculation[table], folder / "tables")
    write_experience(calculation, folder / "experience", with_steps=True)
    _write_given_figures(calculation, folder / "given_figures.csv")

    inputs = folder / "inputs"
    inputs.mkdir()
    (inputs / "review.toml").write_bytes(tomli_w.dumps(calculation.inputs.document).encode())
    for usual, path in calculation.inputs.files.items():
        copy = (inputs / usual).with_suffix(path.suffix.lower())
        copy.parent.mkdir(exist_ok=True)
        shutil.copyfile(path, copy)


def write_experience(calculation: Calculation, folder: Path, *, with_steps: bool) -> None:
    """The experience tables that were supplied or built from records, and those that steps made."""
    folder.mkdir(exist_ok=True)
    for table in calculation.kind.tables.values():
        made = with_steps and table.name in calculation.kind.step_of
        if table.folder == "experience" and (table.name in calculation.inputs.tables or made):
            write_table(calculation[table], folder)


def _write_given_figures(calculation: Calculation, path: Path) -> None:
    rows = []
    for table in calculation.kind.results:
        sheet = calculation[table]
        names = sheet.names() if sheet.given else []
        for (row, column), figure in sorted(sheet.given.items()):
            decimals = table.column(column).decimals
            given, computed = (
                number_text(value, decimals) if isinstance(value, float) else value or ""
                for value in (figure.value, figure.computed)
            )
            rows.append([table.name, names[row], column, given, computed, figure.reason])
    write_csv(path, ["table", "key", "column", "given", "computed", "reason"], rows)


def changes_of(calculation: Calculation) -> list[Change]:
    summary = calculation.kind.summary
    sheet = calculation[summary.table]
    frame = sheet.frame().astype(object).where(lambda cells: cells.notna(), None)
    return [
        Change(
            keys={key: str(row[key]) for key in summary.table.key_names},
            indicated=row[summary.indicated],
            selected=row[summary.selected],
            headline=headline,
            interval=interval,
        )
        for row, headline, interval in zip(
            frame.to_dict("records"),
            sheet.has(**summary.headline).tolist(),
            _intervals(calculation),
            strict=True,
        )
    ]


def _intervals(calculation: Calculation) -> list[Interval | None]:
    """For each row of the summary: the state's own, or else that of a multistate indication."""
    rows = calculation[calculation.kind.summary.table]
    if INTERVALS not in calculation.kind.tables:
        return [None] * len(rows)
    regions = (rows.key("state"), MULTISTATE)
    indicated, low, high = (
        first_of(*(rows.lookup(calculation[INTERVALS], f"{name}_change", region=r) for r in regions)).values
        for name in ("indicated", "low", "high")
    )
    return [
        None if np.isnan(figures).any() else Interval(indicated=figures[0], low=figures[1], high=figures[2])
        for figures in zip(indicated, low, high, strict=True)
    ]


def read_results(folder: Path) -> Calculation:
    """The calculation behind stored results, done again from their own copy of the inputs."""
    record, inputs = RunRecord.read(folder), folder / "inputs"
    read = read_tables(read_settings(inputs), table_files(inputs, (*FOLDERS, "borrowed")))
    return Calculation(replace(read, notes=tuple(record.input_notes)))
