"""Do the reviews find the truth that synthetic books were drawn from, and do their intervals hold it?

    python -m benchmarks.recovery [--seeds 20] [--first-seed 5] [--records 200000] [--keep FOLDER]

It prints the tables of docs/accuracy.md. The states of one book share its development, so every standard
error is taken over the books' means.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.recovery.books import Book
from benchmarks.recovery.comparisons import COMPARISONS
from benchmarks.recovery.coverage import intervals, other_assumptions
from benchmarks.recovery.scores import coverage, markdown, recovery


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=20, help="how many books")
    parser.add_argument("--first-seed", type=int, default=5, help="seeds 1 to 4 set the intervals' constants")
    parser.add_argument("--records", type=int, default=200_000, help="in each book")
    parser.add_argument("--keep", type=Path, help="keep the books here, and score any that are there already")
    options = parser.parse_args()

    measures = {
        **COMPARISONS,
        "Coverage": intervals,
        "Coverage of auto, on other settings": other_assumptions,
    }
    found: dict[str, list[pd.DataFrame]] = {title: [] for title in measures}
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        print(f"seed {seed}", file=sys.stderr)
        with TemporaryDirectory() as scratch:
            book = Book.reviewed(
                (options.keep or Path(scratch)) / f"{options.records}-{seed}", options.records, seed
            )
            for title, measure in measures.items():
                found[title].append(pd.concat(measure(book)).assign(seed=seed))
    for title, parts in found.items():
        score = recovery if title in COMPARISONS else coverage
        print(f"### {title}\n\n{markdown(score(pd.concat(parts)))}\n")


if __name__ == "__main__":
    main()
