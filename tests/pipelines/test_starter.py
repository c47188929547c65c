"""A single insurer's first project: one state, five years, and the starter's own settings."""

import shutil

import pandas as pd
import pytest

from losscost.results.run_record import RunRecord
from losscost.simulate import simulate
from tests.pipelines.command_line import losscost


def test_an_empty_starter_says_what_it_lacks(tmp_path):
    assert losscost("init", tmp_path).status == 0
    outcome = losscost("experience", tmp_path, "--review", "gl")
    assert outcome.status == 2 and "put records in inbox/" in outcome.err


@pytest.mark.slow
def test_the_starter_runs_once_it_is_filled_in(tmp_path):
    book, mine = tmp_path / "book", tmp_path / "mine"
    simulate(book, 30_000, 3, ["ND"])
    losscost("init", mine)
    for kind, day in (("premium", "effective_date"), ("losses", "accident_date")):
        files = sorted((book / "inbox" / kind).rglob("*.csv"))
        records = pd.concat(pd.read_csv(path, dtype=str) for path in files)
        records[records[day] >= "2021"].to_csv(mine / "inbox" / kind / "all.csv", index=False)
    for path in mine.glob("reviews/*/*/*.csv"):
        shutil.copy(book / path.relative_to(mine), path)
        path.write_text(path.read_text().replace("synthetic_region", "book"))
    bases = mine / "reviews" / "gl" / "manual" / "exposure_bases.csv"
    pd.read_csv(bases, dtype=str).assign(exposure_base="none").to_csv(bases, index=False)
    for path in mine.glob("reviews/*/review.toml"):
        path.write_text(path.read_text().replace("XX", "ND"))

    outcome = losscost("run", mine)
    assert outcome.status == 0, outcome.err
    for review in ("auto", "gl", "ilf", "package"):
        [headline] = (row for row in RunRecord.read(mine / "results" / review).changes if row.headline)
        assert abs(headline.selected) < 0.3
        assert (mine / "results" / review / "exhibits.xlsx").is_file()
