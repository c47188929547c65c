"""A kind of review is a short list of steps, each from named tables and settings to named tables."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from losscost.reviews.settings import ReviewSettings
from losscost.reviews.tables import Table

if TYPE_CHECKING:
    from losscost.reviews.calculation import Calculation
    from losscost.reviews.work import Work

StepFunction = Callable[["Work[Any]"], None]
CheckFunction = Callable[["Calculation"], list[str]]


def _prose(function: Callable[..., object]) -> str:
    return " ".join((inspect.getdoc(function) or "").split())


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    meaning: str
    """The function's docstring: a few plain sentences that the report, the UI and the docs all show."""
    group: str
    """The part of the review that it belongs to, such as `development`; a group in the lineage."""
    reads: tuple[Table, ...]
    writes: tuple[Table, ...]
    function: StepFunction

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()


def step(group: str, *, reads: Sequence[Table], writes: Sequence[Table]) -> Callable[[StepFunction], Step]:
    return lambda function: Step(
        function.__name__, _prose(function), group, tuple(reads), tuple(writes), function
    )


@dataclass(frozen=True, eq=False)
class Check:
    """A claim about a table. Its function returns the offenders."""

    name: str
    meaning: str
    table: Table
    function: CheckFunction


def check(table: Table) -> Callable[[CheckFunction], Check]:
    return lambda function: Check(function.__name__, _prose(function), table, function)


@dataclass(frozen=True)
class Summary:
    """The table of changes that a review ends in. Its first key is the state or the region."""

    table: Table
    headline: Mapping[str, str]
    """The other keys of each state's headline row."""
    indicated: str = "indicated_change"
    selected: str = "selected_change"


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    title: str
    settings: type[ReviewSettings]
    steps: tuple[Step, ...]
    summary: Summary
    checks: tuple[Check, ...] = ()
    record_tables: tuple[Table, ...] = field(default=())
    """Tables that no step reads: manual tables that only records need, and what the records left out."""

    @cached_property
    def step_of(self) -> dict[str, Step]:
        return {table.name: step for step in self.steps for table in step.writes}

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Every table, each before those made from it."""
        tables: dict[str, Table] = {}
        used = (table for step in self.steps for table in (*step.reads, *step.writes))
        for table in (*self.record_tables, *used):
            if tables.setdefault(table.name, table) is not table:
                raise ValueError(f"{self.name} has two tables named {table.name}")
        return tables

    @property
    def inputs(self) -> list[Table]:
        return [table for table in self.tables.values() if table.name not in self.step_of]

    @property
    def results(self) -> list[Table]:
        return [table for table in self.tables.values() if table.folder == "tables"]


def kind_names() -> list[str]:
    """Each sub-package but `common` is a kind, and holds its declaration as `KIND`."""
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return [module.name for module in modules if module.ispkg and module.name != "common"]


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"{__package__}.{name}").KIND
    return kind
