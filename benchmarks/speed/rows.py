"""What is measured, against what, and the target for each."""

import csv
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from benchmarks.speed.books import Books
from benchmarks.speed.measuring import Cost, RunFailed, losscost, python

MILLION = 10**6
REPEATS = 3
"""Of the short commands, in turn with their baseline. The median is shown."""
MEMORY_LIMIT, MOST_GB = "2500MB", 4
WHAT_IF = ("--review", "auto", "--set", "trend.ttt.bi.severity=0.06", "--as", "what-if", "--tables-only")


@dataclass(frozen=True)
class Line:
    work: str
    cost: Cost
    against: str
    baseline: Cost
    most: float
    """The target for the ratio of the two costs."""
    measure: Literal["wall", "cpu", "peak_bytes"] = "wall"

    def markdown(self) -> str:
        ratio = getattr(self.cost, self.measure) / getattr(self.baseline, self.measure)
        unit = {"wall": "", "cpu": " of the CPU", "peak_bytes": " of the memory"}[self.measure]
        figures = (f"{ratio:.3g}{unit}", f"{self.most:.2g}", "yes" if ratio <= self.most else "no")
        return f"| {' | '.join(map(str, (self.work, self.cost, self.against, self.baseline, *figures)))} |"


def whole_run(books: Books) -> Iterator[Line]:
    with books.project(10 * MILLION) as project, books.empty_folder() as target:
        copy = ("-m", "benchmarks.speed.plain_copy", project / "inbox", target)
        copying = min(python(*copy), python(*copy))  # the first also brings the files into the cache
        work = f"`losscost run` from CSV to four reviews with exhibits, {books.size(10 * MILLION)}"
        run = losscost("run", project)
        yield Line(work, run, "DuckDB copying the CSV to Parquet, told the types", copying, 5)
        yield Line("the same", run, "the same, guessing the types", python(*copy, "guess"), 5)


def triangles(books: Books) -> Iterator[Line]:
    for records in (2 * MILLION, 10 * MILLION):
        with books.project(records) as project:
            losscost("verify", project)
            python("-m", "benchmarks.speed.triangles", "write_segments", project)
            ours = {
                "verified records, building all history first": _triangles("from_records", project),
                "stored history": _triangles("from_history", project),
            }
            for library, cpu, memory in (("pandas", 1 / 2, 1 / 2), ("chainladder", 1 / 15, 1 / 4)):
                theirs = _triangles(f"by_{library}", project)
                for source, cost in ours.items():
                    work = f"capped triangles from {source}, {books.size(records)}"
                    yield Line(work, cost, f"{library}, from verified records", theirs, cpu, "cpu")
                    yield Line("the same", cost, "the same", theirs, memory, "peak_bytes")


def _triangles(way: str, project: Path) -> Cost:
    """Refuses triangles that differ by a cent from those that losscost made from the records."""
    cost = python("-m", "benchmarks.speed.triangles", way, project, project / f"{way}.csv")
    ours, theirs = _cells(project / "from_records.csv"), _cells(project / f"{way}.csv")
    for cell in ours.keys() | theirs.keys():
        if not abs(ours.get(cell, 0) - theirs.get(cell, 0)) < 0.01:
            raise RunFailed(f"{way} has {theirs.get(cell)} at {cell}, and losscost has {ours.get(cell)}.")
    wall, cpu = map(float, cost.output.split())
    return replace(cost, wall=wall, cpu=cpu)


def _cells(path: Path) -> dict[tuple[object, ...], float]:
    with path.open(encoding="utf-8", newline="") as file:
        return {(*row[:-2], column): float(row[column]) for row in csv.reader(file) for column in (-2, -1)}


def hundred_million(books: Books) -> Iterator[Line]:
    costs = []
    for records in (10 * MILLION, 100 * MILLION):
        with books.project(records) as project:
            (project / "losscost.toml").write_text(f'memory_limit = "{MEMORY_LIMIT}"\n', encoding="utf-8")
            costs.append(losscost("run", project))
    work = f"`losscost run`, {books.size(100 * MILLION)}, `memory_limit` {MEMORY_LIMIT}"
    yield Line(work, costs[1], books.size(10 * MILLION), costs[0], 11)
    yield Line("the same", costs[1], f"{MOST_GB} GB", Cost(0, 0, MOST_GB * 1e9), 1, "peak_bytes")


def new_quarter(books: Books) -> Iterator[Line]:
    with books.project(20 * MILLION) as project:
        full = losscost("run", project)
    with books.project(20 * MILLION) as project, books.empty_folder() as waiting:
        files = list((project / "inbox").glob("*/*.csv"))
        last = max(file.stem.rpartition("_")[2] for file in files)
        latest = [file for file in files if file.stem.endswith(last)]
        for file in latest:
            file.rename(waiting / file.name)
        losscost("backfill", project)  # no review of the earlier quarter could be used again
        for file in latest:
            (waiting / file.name).rename(file)
        work = f"one new quarter, to four reviews with exhibits, {books.size(20 * MILLION)}"
        yield Line(work, losscost("run", project), "the full build", full, 0.25)


def all_states(books: Books) -> Iterator[Line]:
    costs = []
    for states in ("SD", "all"):
        with books.project(2 * MILLION, states) as project:
            losscost("backfill", project)
            costs.append(losscost("run", project, "--tables-only"))
    work = f"four reviews of 52 jurisdictions from history, tables only, {books.size(2 * MILLION)}"
    yield Line(work, costs[1], "one state with as many records", costs[0], 8)


def filings(books: Books) -> Iterator[Line]:
    def run() -> Cost:
        with books.empty_folder() as project:
            losscost("init", project, "--example", "south-dakota")
            return losscost("run", project)

    yield _against_import("the four filings, with exhibits", run, 12)


def what_if(books: Books) -> Iterator[Line]:
    def run() -> Cost:
        shutil.rmtree(project / "results" / "what-if", ignore_errors=True)
        return losscost("run", project, *WHAT_IF)

    with books.empty_folder() as project:
        losscost("init", project, "--example", "south-dakota")
        losscost("run", project, "--review", "auto", "--tables-only")
        yield _against_import("one what-if on a filing, tables only", run, 3)


def help_text(books: Books) -> Iterator[Line]:
    yield _against_import("`losscost --help`", lambda: losscost("--help"), 0.3)


def _against_import(work: str, run: Callable[[], Cost], most: float) -> Line:
    pairs = [(run(), python("-c", "import dagster")) for _ in range(REPEATS)]
    cost, baseline = (sorted(costs)[REPEATS // 2] for costs in zip(*pairs, strict=True))
    return Line(work, cost, '`python -c "import dagster"`', baseline, most)


ROWS: dict[str, Callable[[Books], Iterator[Line]]] = {
    "run": whole_run,
    "triangles": triangles,
    "100m": hundred_million,
    "quarter": new_quarter,
    "states": all_states,
    "filings": filings,
    "what-if": what_if,
    "help": help_text,
}
ONLY_BY_NAME = {"100m"}
