"""Great Expectations runs the same suites on a bounded batch, and must agree with DuckDB row for row."""

import copy
import logging
import os
from contextlib import ExitStack
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from losscost.errors import CheckFailed
from losscost.records.audit_process import AuditProcess
from losscost.records.database import Database
from losscost.records.layout import Kind
from losscost.records.rules import suite_rules

RECORD_BUDGET = 50_000
_EVERY_ROW = {
    "result_format": "COMPLETE",
    "return_unexpected_index_query": False,
    "partial_unexpected_count": 0,
}
OTHER_ROWS = 1000
"""Offenders, and as many others, from each suite that looks across records."""


class Audit(ExitStack):
    """Collects rows with DuckDB's verdicts during a verification, for one run of GX at its end."""

    def __init__(self, with_gx: bool = True) -> None:
        super().__init__()
        self._with_gx = with_gx
        self._aside: AuditProcess | None = None
        self._records = 0
        self._batches: dict[Kind, list[pa.Table]] = {"premium": [], "losses": []}
        self._judged: dict[str, pa.Table] = {}

    def expect(self, records: int) -> None:
        self._records = records
        if self._with_gx and records > RECORD_BUDGET:
            self._aside = AuditProcess()
            self.callback(self._aside.stop)

    def sample_records(self, kind: Kind, batch: pa.Table, broken: np.ndarray) -> None:
        """Every record while the budget allows; above it, evenly spaced quarantined and accepted ones."""
        rows = np.arange(len(batch))
        if self._records > RECORD_BUDGET:
            quota = max(1, len(batch) * RECORD_BUDGET // self._records // 2)
            halves = (np.flatnonzero(broken), np.flatnonzero(broken == 0))
            rows = np.concatenate([half[:: max(1, -(-len(half) // quota))] for half in halves])
        self._batches[kind].append(batch.take(rows).append_column("verdict", pa.array(broken[rows])))

    def add(self, suite: str, judged: pa.Table) -> None:
        self._judged[suite] = judged

    def run(self, database: Database) -> str:
        """Run the suites, and say what they ran on. Raises CheckFailed if GX and SQL disagree."""
        if not self._with_gx:
            return ""
        sampled = 0
        for kind, batches in self._batches.items():
            if batches:
                batch = pa.concat_tables(batches)
                facts = database.judge_batch(kind, batch).drop_columns("broken")
                self._judged[kind] = facts.append_column("broken", batch["verdict"])
                sampled += len(batch)
        # If the other process does not agree, doing it again here says why.
        if not (self._aside and self._aside.agrees(self._judged)):
            compare_suites(open_context(), self._judged)
        records = (
            f"all {sampled:,} new records"
            if sampled == self._records
            else f"{sampled:,} of the {self._records:,} new records (evenly spaced samples of the "
            "quarantined and of the accepted)"
        )
        return (
            f"Great Expectations ran the same suites on {records}, on every file's totals, and on up to "
            f"{2 * OTHER_ROWS:,} rows of each other suite. It agreed with DuckDB on every row."
        )


def compare_suites(context: Any, suites: dict[str, pa.Table]) -> None:
    source = context.data_sources.add_pandas("records")
    for suite, judged in suites.items():
        if len(judged):
            _compare(source, suite, _frame(judged))


def open_context() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return context


def _frame(judged: pa.Table) -> pd.DataFrame:
    for place, field in enumerate(judged.schema):
        if pa.types.is_decimal(field.type):
            judged = judged.set_column(place, field.name, judged[place].cast(pa.float64()))
        elif pa.types.is_dictionary(field.type):
            judged = judged.set_column(place, field.name, judged[place].cast(pa.string()))
    frame: pd.DataFrame = judged.to_pandas(date_as_object=False)
    return frame


def _compare(source: Any, suite: str, frame: pd.DataFrame) -> None:
    import great_expectations as gx

    rules = suite_rules(suite)
    expectations = gx.ExpectationSuite(name=suite, expectations=[copy.deepcopy(r.expectation) for r in rules])
    definition = source.add_dataframe_asset(suite).add_batch_definition_whole_dataframe(suite)
    outcome = definition.get_batch({"dataframe": frame}).validate(expectations, result_format=_EVERY_ROW)
    # An expectation that raises has no result at all, which must not pass for no offenders.
    found = {
        result.expectation_config.meta["rule"]: result.result.get("unexpected_index_list")
        for result in outcome.results
    }
    for bit, rule in enumerate(rules):
        by_sql = np.flatnonzero(frame["broken"].to_numpy() >> bit & 1).tolist()
        if found.get(rule.id) is None or sorted(found[rule.id]) != by_sql:
            by_gx = "no result" if found.get(rule.id) is None else f"{len(found[rule.id])} offenders"
            raise CheckFailed(
                f"Great Expectations and DuckDB disagree on rule {rule.id}: {by_gx} against {len(by_sql)} "
                f"in the same {len(frame):,} rows. Nothing was accepted. This is a fault in losscost or in "
                "an edited suite: please report it."
            )
