"""What a release stored still opens.

Each zip is frozen: a store of synthetic records, the files that were sent to it, and the results of the
example's package review. A new format adds a zip, and none is ever made again.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from losscost.project import Project
from losscost.records.manifest import FORMAT_VERSION, stored_files
from losscost.records.stages import mend_damage
from losscost.records.store import Store
from tests.pipelines.command_line import losscost
from tests.records.books import load, triangles, verification_table


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    shutil.unpack_archive(Path(__file__).with_name(f"format_{request.param}.zip"), tmp_path / "stored")
    return tmp_path / "stored"


@pytest.mark.parametrize("lost", [(), ("verified", "history")])
def test_a_store_without_its_inbox_gives_what_the_files_would_today(stored, tmp_path, lost):
    fresh = tmp_path / "fresh"
    shutil.copytree(stored / "sent", fresh / "inbox")
    shutil.copy(stored / "losscost.toml", fresh)
    load(fresh)
    store = Store(Project(stored))
    assert not store.damaged(stored_files(store.read()))
    for area in lost:
        shutil.rmtree(stored / "store" / area)
    mend_damage(store)

    load(stored)
    assert verification_table(stored, "summary")["accepted"].tolist() == ["111", "47"]
    assert verification_table(stored, "rejected")["value"].tolist() == ["ZZ"]
    for kind in ("losses", "premium"):
        expected = triangles(fresh, kind=kind)
        assert len(expected)
        pd.testing.assert_frame_equal(triangles(stored, kind=kind), expected)


def test_results_can_be_compared_and_explained_without_their_review(stored):
    shutil.copytree(stored / "results" / "package", stored / "results" / "copy")
    (stored / "reviews").mkdir()
    compared = losscost("compare", stored, "package", "copy")
    assert compared.status == 0 and "-1.3" in compared.out, compared.err
    explained = losscost("explain", stored, "package", "package_factors", "SD", "31")
    assert explained.status == 0 and "inputs" in explained.out, explained.err
