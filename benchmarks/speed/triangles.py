"""The same capped triangles four ways, each in a process of its own.

    python -m benchmarks.speed.triangles WAY PROJECT OUTPUT

The triangles are of incurred and of paid indemnity, capped by occurrence at every age, for each coverage and
state. losscost's query also splits them by loss type and deductible basis, and adds ALAE and counts. The
others rely on what is true of a simulated book: an occurrence's records agree on its state and date.

It prints the wall and CPU seconds of the work alone, without imports or compiling.
"""

import sys
import time
import warnings
from datetime import date
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from losscost.project import Project
from losscost.records import History
from losscost.records.accident_years import build_years
from losscost.records.store import Store
from losscost.simulate.scope import EVALUATION_DATE

CAP = 100_000
LATEST_YEAR = EVALUATION_DATE.year - 1
TRIANGLE = ["coverage", "state"]
CELL = [*TRIANGLE, "accident_year", "age"]
AMOUNTS = ["incurred_indemnity", "paid_indemnity"]


def from_history(project: Project) -> pd.DataFrame:
    with History(project, EVALUATION_DATE) as history:
        segments = pd.read_csv(project.root / "segments.csv", dtype=str)
        rows = history.query("triangles/losses", {"cap": CAP, "first_year": None}, {"segments": segments})
    return rows.rename(columns={"segment": "coverage"}).groupby(CELL)[AMOUNTS].sum()


def from_records(project: Project) -> pd.DataFrame:
    build_years(Store(project))
    return from_history(project)


def by_pandas(project: Project) -> pd.DataFrame:
    """Caps each occurrence's running total and sums its changes, which is far cheaper than a full grid."""
    records = _loss_records(project)
    keys = ["occurrence", "age"]
    yearly = records.groupby(keys).agg(
        {**dict.fromkeys([*TRIANGLE, "accident_year"], "first"), **dict.fromkeys(AMOUNTS, "sum")}
    )
    del records
    to_date = yearly.groupby(level="occurrence", sort=False)[AMOUNTS].cumsum()
    yearly[AMOUNTS] = to_date.clip(upper=CAP) - (to_date - yearly[AMOUNTS]).clip(upper=CAP)
    changes = yearly.groupby(CELL, observed=True)[AMOUNTS].sum().unstack("age", fill_value=0.0)
    ages = range(15, 16 + 12 * (LATEST_YEAR - changes.index.get_level_values("accident_year").min()), 12)
    cumulative = {
        name: changes[name].reindex(columns=pd.Index(ages, name="age"), fill_value=0.0).cumsum(axis=1).stack()
        for name in AMOUNTS
    }
    return pd.DataFrame(cumulative)


def by_chainladder(project: Project, most_files: int | None = None) -> pd.DataFrame:
    """A sparse triangle for each occurrence, accumulated, capped and summed."""
    import chainladder

    records = _loss_records(project, most_files)
    # Its years are evaluated in December, so each age is named for the December before it.
    records["origin"] = (records.pop("accident_year").to_numpy() - 1970).astype("datetime64[Y]")
    years_on = (records.pop("age").to_numpy() - 3) // 12
    next_year = records["origin"].to_numpy().astype("datetime64[Y]") + years_on
    records["valuation"] = next_year.astype("datetime64[D]") - 1
    records[TRIANGLE] = records[TRIANGLE].astype(str)
    changes = chainladder.Triangle(
        records, "origin", "valuation", AMOUNTS, index=[*TRIANGLE, "occurrence"], cumulative=False
    )
    del records
    summed = changes.incr_to_cum().minimum(CAP).groupby(TRIANGLE).sum()
    rows = summed.to_frame(keepdims=True, origin_as_datetime=True).reset_index()
    rows["accident_year"], rows["age"] = rows["origin"].dt.year, rows["development"] + 3
    return rows.set_index(CELL)[AMOUNTS]


def _loss_files(project: Project) -> list[str]:
    store = Store(project)
    losses = (each for each in store.read().submissions.values() if each.kind == "losses")
    return [store.address(each.checked.verified) for each in losses if each.checked]


def _loss_records(project: Project, most_files: int | None = None) -> pd.DataFrame:
    """Only the columns and rows that are needed, with categories for codes and a number for an occurrence."""
    identity, dates = ["company", "coverage", "occurrence_id"], ["accident_date", "accounting_date"]
    table = pq.read_table(
        _loss_files(project)[:most_files],
        columns=[*identity, "state", *dates, "paid_indemnity", "reserve_indemnity"],
        filters=[("attachment", "=", 0), ("accident_date", "<=", date(LATEST_YEAR, 12, 31))],
    )
    floats = [field.with_type(pa.float64()) if "indemnity" in field.name else field for field in table.schema]
    table = table.cast(pa.schema(floats))
    frame = table.to_pandas(date_as_object=False, self_destruct=True, split_blocks=True)
    del table
    year, booked = frame["accident_date"].dt.year, frame["accounting_date"].dt
    return pd.DataFrame(
        {
            "occurrence": frame.groupby(identity, observed=True, sort=False).ngroup(),
            **{name: frame[name] for name in TRIANGLE},
            "accident_year": year,
            "age": 15 + 12 * np.maximum(booked.year + (booked.month > 3) - 1 - year, 0),
            "incurred_indemnity": frame["paid_indemnity"] + frame["reserve_indemnity"],
            "paid_indemnity": frame["paid_indemnity"],
        }
    )


def write_segments(project: Project) -> None:
    """A review has its classes in its manual. Here every class of a coverage is one segment."""
    table = pq.read_table(_loss_files(project), columns=["coverage", "class_code"])
    classes = table.to_pandas().drop_duplicates()
    classes.assign(segment=classes["coverage"]).to_csv(project.root / "segments.csv", index=False)


def main(way: str, root: str, output: str = "") -> None:
    project = Project.open(Path(root))
    if way == "write_segments":
        write_segments(project)
        return
    warnings.simplefilter("ignore")
    if way == "by_chainladder":
        by_chainladder(project, most_files=20)  # its first call compiles code for ten seconds or more
    import_module("losscost.records.session")
    work = {each.__name__: each for each in (from_records, from_history, by_pandas, by_chainladder)}[way]
    wall, cpu = time.perf_counter(), time.process_time()
    cells = work(project)
    print(time.perf_counter() - wall, time.process_time() - cpu)
    cells = cells.fillna(0.0).reset_index()
    is_past = cells["age"] <= 15 + 12 * (LATEST_YEAR - cells["accident_year"])
    cells[is_past].to_csv(output, index=False, header=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
