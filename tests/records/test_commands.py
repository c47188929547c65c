"""`verify` and `withdraw` as a user meets them, on the example in docs/your-data.md."""

import re
from pathlib import Path

import pandas as pd
import pytest

from losscost.records.audit import Audit
from tests.pipelines.command_line import losscost
from tests.records.books import load, loss, submit, triangles

PAGE = (Path(__file__).parents[2] / "docs" / "your-data.md").read_text("utf-8")


@pytest.fixture
def example(tmp_path, monkeypatch):
    monkeypatch.setattr(Audit, "run", lambda *_: "")
    (tmp_path / "inbox" / "losses").mkdir(parents=True)
    for language, name in (("csv", "inbox/losses/claims_2020.csv"), ("toml", "losscost.toml")):
        (tmp_path / name).write_text(re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1])
    return tmp_path


def test_the_worked_mapping(example):
    load(example)
    segments = pd.DataFrame({"coverage": ["premises"], "class_code": ["10010"], "segment": ["olt"]})
    assert triangles(example, segments=segments)["incurred_indemnity"].tolist() == [4250.5]
    assert "Ignored columns: Adjuster" in (example / "results/verification/report.html").read_text("utf-8")


def test_exit_statuses(example):
    held = submit(example, "losses/held.csv", [loss(state="ZZ")])
    outcome = losscost("verify", example)
    assert outcome.status == 1 and "losses/held.csv is held (F03: 1 of 1 records" in outcome.err
    assert losscost("withdraw", example, "other.csv").status == 2
    assert losscost("withdraw", example, held).status == 0
    outcome = losscost("verify", example)
    assert outcome.status == 0 and "1 accepted, 1 withdrawn. Records: 3 read, 0 rejected" in outcome.out


def test_files_outside_the_two_folders_are_named(tmp_path):
    submit(tmp_path, "claims.csv", [loss()])
    outcome = losscost("verify", tmp_path)
    assert outcome.status == 2 and "Move claims.csv there" in outcome.err
