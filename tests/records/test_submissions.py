"""The life of a submission: sent, sent again, replaced, renamed, withdrawn, damaged."""

import errno
import json
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from losscost.errors import CheckFailed, InputError
from losscost.project import Project
from losscost.records import History, latest_quarter
from losscost.records.accident_years import build_years
from losscost.records.manifest import stored_files
from losscost.records.stages import force_replacement, mend_damage, withdraw
from losscost.records.status import read_status
from losscost.records.store import Store
from tests.records.books import load, loss, submit, triangles, verification_table

OLD = loss(occurrence_id="old", accident_date="2017-05-20", accounting_date="2017-06-15", paid_indemnity=1)
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    submit(root, "losses/a.csv", [OLD, loss()])
    load(root)
    return root


@pytest.fixture
def root(first_run, tmp_path):
    # DuckDB would take these characters for a pattern and for a partition.
    return shutil.copytree(first_run, tmp_path / "book [a] o'clock line=x")


def paid(root):
    return triangles(root).groupby("accident_year")["paid_indemnity"].last().sum()


def statuses(root):
    return dict(verification_table(root, "summary")[["file", "status"]].to_numpy())


def test_a_correction_replaces_and_rebuilds_only_its_years(root):
    before, original = Store(Project(root)).read(), (root / "inbox/losses/a.csv").read_bytes()
    submit(root, "losses/a.csv", [OLD, loss(paid_indemnity=200)])
    (root / "inbox/losses/first version.csv").write_bytes(original)
    with pytest.raises(CheckFailed, match="not yet verified"):
        paid(root)
    load(root, history=False)
    assert read_status(Store(Project(root))).stale_years == [2019]
    with pytest.raises(CheckFailed, match="2019 is out of date"):
        paid(root)
    assert load(root).history[2017] == before.history[2017]
    assert paid(root) == 201
    assert statuses(root) == {"losses/a.csv": "accepted", "losses/first version.csv": "duplicate"}


def test_next_quarter_under_the_same_name_is_held(root):
    path = submit(root, "losses/a.csv", [loss(accounting_date="2019-09-30", paid_indemnity=20)])
    with pytest.raises(CheckFailed, match=r"F05: it lacks 2017Q2, 2019Q2.*new name.*--replace losses/a.csv"):
        load(root)
    with pytest.raises(CheckFailed, match="is held"):
        build_years(Store(Project(root)), [2019])
    path.rename(path.with_name("b.csv"))
    load(root)
    assert paid(root) == 121


@pytest.mark.slow
def test_a_replacement_can_be_forced(root):
    submit(root, "losses/a.csv", [loss(accounting_date="2019-09-30", paid_indemnity=20)])
    force_replacement(Store(Project(root)), ["a.csv"])
    assert list(load(root).history) == [2019]
    assert paid(root) == 20


@pytest.mark.slow
def test_a_renamed_file_is_still_the_one_submission(root):
    (root / "inbox/losses/a.csv").rename(root / "inbox/losses/b.csv")
    load(root)
    submit(root, "losses/b.csv", [OLD, loss(paid_indemnity=200)])
    load(root)
    assert (paid(root), statuses(root)) == (201, {"losses/b.csv": "accepted"})


def test_a_new_mapping_applies_to_a_file_that_has_left_the_inbox(root):
    shutil.rmtree(root / "inbox")
    assert paid(root) == 101
    (root / "losscost.toml").write_text('[[sources]]\nkind = "losses"\ncodes.state = { sd = "ND" }')
    load(root)
    assert set(triangles(root)["state"]) == {"ND"}


def test_a_withdrawn_file_stays_out_although_it_is_in_the_inbox(root):
    store = Store(Project(root))
    with pytest.raises(InputError, match=r"b.csv is not a submission.*losses/a.csv"):
        withdraw(store, ["b.csv"])
    assert withdraw(store, [str(root / "inbox/losses/a.csv")]) == ["Withdrew losses/a.csv."]
    load(root)
    assert statuses(root) == {"losses/a.csv": "withdrawn"}
    assert triangles(root).empty and not list((root / "store/raw").iterdir())


def test_withdrawing_a_held_replacement_keeps_the_earlier_version(root):
    # Read month first, these dates would pass for the quarters that the file drops.
    days = ["04/09/2017", "05/09/2019", "30/09/2019"]
    submit(root, "losses/a.csv", [OLD | {"accounting_date": day} for day in days])
    with pytest.raises(CheckFailed, match="it lacks 2017Q2, 2019Q2"):
        load(root)
    assert "earlier version stays" in withdraw(Store(Project(root)), ["a.csv"])[0]
    load(root)
    assert paid(root) == 101


def test_the_calendar_of_the_records(root):
    project = Project(root)
    assert latest_quarter(project) == date(2019, 6, 30)
    assert latest_quarter(project, today=date(2019, 6, 30)) == date(2017, 6, 30)
    assert not History(project, date(2017, 3, 31)).has_records
    assert not History(project, date(2020, 3, 31), ["auto"]).has_records
    with pytest.raises(InputError, match="not the last day of a quarter"):
        History(project, date(2020, 3, 30))


def test_a_damaged_file_is_named_and_rebuilt(root):
    store = Store(Project(root))
    for file in stored_files(store.read()):
        Path(store.address(file)).write_bytes(b"PAR1" + bytes(file.size - 4))
    with pytest.raises(CheckFailed, match=r"\.parquet is damaged"):
        paid(root)
    assert len(mend_damage(store)) > 6
    load(root)
    assert paid(root) == 101


def test_a_later_format_or_a_lost_manifest_is_refused(root):
    path = root / "store" / "manifest.json"
    path.write_text(json.dumps({"format_version": 2}))
    with pytest.raises(InputError, match=r"format version 2.*Upgrade"):
        load(root)
    path.unlink()
    with pytest.raises(InputError, match="damaged or missing"):
        load(root)
    assert list((root / "store/raw").iterdir())


@pytest.mark.parametrize("writes", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 10))])
def test_a_full_disk_leaves_the_last_good_store(root, monkeypatch, writes):
    submit(root, "losses/b.csv", [loss(occurrence_id="new", paid_indemnity=20)])
    put, left = Store._put, iter(range(writes))

    def until_full(store, local, path):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        put(store, local, path)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Store, "_put", until_full)
        load(root)
    store = Store(Project(root))
    assert store.damaged(stored_files(store.read())) == []
    manifest = load(root)
    assert paid(root) == 121
    on_disk = {path.relative_to(root / "store").as_posix() for path in (root / "store").rglob("*.parquet")}
    assert on_disk == {file.path for file in stored_files(manifest)} | manifest.retired.keys()


def in_a_process(root, code):
    start = "import sys, pathlib, losscost.project as p; project = p.Project(pathlib.Path(sys.argv[1])); "
    return subprocess.Popen([sys.executable, "-c", start + code, root], cwd=ROOT)


def test_with_nothing_new_no_heavy_library_is_imported(root):
    code = (
        "from losscost.pipelines.records import refresh_records; from losscost.records import History; "
        "from datetime import date; refresh_records(project); "
        "History(project, date(2020, 3, 31)).fingerprint; "
        "sys.exit(len({'duckdb', 'great_expectations', 'dagster', 'pyarrow', 'pandas'} & sys.modules.keys()))"
    )
    assert in_a_process(root, code).wait() == 0


@pytest.mark.slow
def test_two_writers_and_separate_processes_for_years(root):
    submit(root, "losses/b.csv", [OLD | {"paid_indemnity": 4000}, loss(paid_indemnity=20)])
    verify = "from losscost.records import refresh; refresh(project, history=False, with_gx=False)"
    assert [process.wait() for process in [in_a_process(root, verify) for _ in range(2)]] == [0, 0]
    build = (
        "from losscost.records.accident_years import Store, build_years; build_years(Store(project), [{}])"
    )
    assert [process.wait() for process in [in_a_process(root, build.format(y)) for y in (2017, 2019)]] == [
        0,
        0,
    ]
    assert paid(root) == 4121


def test_a_store_behind_fsspec(tmp_path):
    submit(tmp_path, "losses/a.csv", [OLD, loss()])
    (tmp_path / "losscost.toml").write_text(f'store = "memory://{tmp_path.name}"\nmemory_limit = "500MB"')
    load(tmp_path)
    assert paid(tmp_path) == 101 and not list(tmp_path.rglob("*.parquet"))
