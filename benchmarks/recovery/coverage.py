"""Each 90% interval of a book beside its truth, as rows of `figure`, `low`, `high` and `truth`."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.recovery.books import Book
from benchmarks.recovery.comparisons import INDICATIONS, named
from losscost.results.folder import read_results
from losscost.reviews.calculation import Calculation

_VOLUME = {"auto": "aggregate_loss_cost", "gl": "latest_aggregate_loss_cost"}
_SETTINGS = ("trend_error=0", "trend_error=0.01", "complement_error=0.03", "complement_error=0.12")


def _ends(rows: pd.DataFrame, figure: str) -> pd.DataFrame:
    ends = {"low": rows["low_change"], "high": rows["high_change"], "truth": rows["truth"]}
    return pd.DataFrame({"figure": named(rows, figure), **ends})


def intervals(book: Book) -> Iterator[pd.DataFrame]:
    for review, figure in INDICATIONS.items():
        table = book.result(review, "indication_interval")
        rows = book.beside_truth(review, "statewide_indication", "indicated_change", table)
        yield _ends(rows, figure)
        yield _ends(rows, f"{review}, all together")
        states = table.query("segment == 'all'")
        truth = states.iloc[:, 0].map(_state_truths(book, review))
        yield _ends(states.assign(truth=truth), f"{review}, each state as a whole")


def _state_truths(book: Book, review: str) -> dict[str, float]:
    parts = book.result(review, "change_summary")
    parts["region"] = parts["state"].mask(parts["segment"].str.endswith("products"), "multistate")
    parts = book.beside_truth(review, "statewide_indication", "indicated_change", parts)
    return {
        state: np.average(own["truth"], weights=own[_VOLUME[review]]) for state, own in parts.groupby("state")
    }


def other_assumptions(book: Book) -> Iterator[pd.DataFrame]:
    """The books select their true trends, and their complements miss by just the default."""
    inputs = read_results(book.project.results / "auto").inputs
    reviews = {f"`{setting}`": inputs.with_settings([f"uncertainty.{setting}"]) for setting in _SETTINGS}
    document = deepcopy(inputs.document)
    for segment in ("ttt", "ppt"):
        for loss_type in ("bi", "pd"):
            del document["trend"][segment][loss_type]["severity"]
    fitted = "liability, with fitted trends in place of the true ones"
    reviews[fitted] = replace(inputs, document=document).with_settings([])
    for figure, review in reviews.items():
        table = Calculation(review)["indication_interval"].frame()
        rows = book.beside_truth("auto", "statewide_indication", "indicated_change", table)
        yield _ends(rows.query("coverage == 'liability'") if figure == fitted else rows, figure)
