"""The example's four filings, as they are or with changes, for the tests of every review."""

import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

import losscost.examples
from losscost.results.reconciliation import reconcile
from losscost.results.tables import write_table
from losscost.reviews.calculation import Calculation
from losscost.reviews.inputs import read_review

REVIEWS = Path(losscost.examples.__file__).parent / "south-dakota" / "reviews"


@cache
def filed_inputs(name):
    return read_review(REVIEWS / name)


@cache
def filed(name):
    return Calculation(filed_inputs(name)).finish()


def changed(name, *overrides, given=None, **tables):
    """The filing under `KEY=VALUE` settings and other tables: a frame, a function of the filed one, or
    None."""

    def merged(filed_tables, changes):
        new = {n: c(filed_tables[n].copy()) if callable(c) else c for n, c in changes.items()}
        return {n: frame for n, frame in (filed_tables | new).items() if frame is not None}

    inputs = filed_inputs(name).with_settings(overrides)
    inputs = replace(inputs, tables=merged(inputs.tables, tables), given=merged(inputs.given, given or {}))
    return Calculation(inputs)


def figure(calculation, table, column, **keys):
    rows = calculation[table].where(True, **keys)
    assert len(rows) == 1, f"{len(rows)} rows of {table} have {keys}"
    return rows.key(column)[0]


def reconciled(name, folder):
    for table in filed(name).kind.results:
        write_table(filed(name)[table], folder)
    return reconcile(REVIEWS / name / "published", folder)


def copy_project(folder, *names, published=False):
    """A project that holds copies of some filings."""
    skip = None if published else shutil.ignore_patterns("published")
    for name in names:
        shutil.copytree(REVIEWS / name, folder / "reviews" / name, ignore=skip)
    return folder


def shuffled(name, seed=0):
    inputs = filed_inputs(name)
    mix = {
        part: {n: f.sample(frac=1, random_state=seed) for n, f in getattr(inputs, part).items()}
        for part in ("tables", "given")
    }
    return Calculation(replace(inputs, **mix))


def assert_same_results(first, second):
    for table in first.kind.results:
        pd.testing.assert_frame_equal(
            first[table].frame(), second[table].frame(), check_exact=True, obj=table.name
        )
