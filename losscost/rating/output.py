"""The CSV files of `rate`."""

from pathlib import Path

import numpy as np
import pandas as pd

from losscost.files.csv_output import write_csv
from losscost.rating.book import RISK, TERMS, RatedBook
from losscost.rating.effect import Effect
from losscost.results.tables import number_text

FILES = ("build_up", "not_rated", "policy_changes", "effect", "spread", "largest_movers", "notes")


def write_rating(folder: Path, book: RatedBook, effect: Effect) -> None:
    not_rated = book.rows.loc[book.rows["reason"] != "", [*RISK, *TERMS, "reason"]]
    sources = [f"Rated with results/{review.folder.name}: {review.record.title}" for review in book.reviews]
    notes = pd.DataFrame({"note": [*sources, *book.notes]}, dtype=object)
    frames = (book.rows, not_rated, effect.policies, effect.overall, effect.spread, effect.movers, notes)
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in zip(FILES, frames, strict=True):
        columns = [_texts(frame, column) for column in frame.columns]
        write_csv(folder / f"{name}.csv", list(frame.columns), zip(*columns, strict=True))


def _texts(frame: pd.DataFrame, column: str) -> list[str]:
    if frame[column].dtype != np.float64:
        return list(map(str, frame[column].tolist()))
    distinct, places = np.unique(frame[column].to_numpy(), return_inverse=True)
    texts = [number_text(value, 2 if "premium" in column else 0) for value in distinct.tolist()]
    return [texts[place] for place in places.tolist()]
