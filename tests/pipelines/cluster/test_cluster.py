"""Two Celery workers with real Redis, PostgreSQL and S3 servers, all on loopback."""

import json
import os
import signal
import sys
from contextlib import ExitStack, suppress
from unittest import mock
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg
import pytest

from losscost.pipelines.execution import DIED
from losscost.pipelines.instance import open_instance
from losscost.pipelines.processes import LOOPBACK, Server, free_port
from losscost.project import Project
from losscost.records.store import Store
from tests.pipelines.command_line import losscost
from tests.pipelines.small_book import (
    Book,
    built_at_once,
    descendants,
    is_alive,
    read_until,
    start,
    tables,
    wait_for,
)
from tests.records.books import load, loss, submit

BACKFILL = """mutation { launchPartitionBackfill(backfillParams: {
  assetSelection: [{path: ["records", "occurrences"]}, {path: ["records", "movements"]}],
  partitionNames: ["2018", "2019"]
}) { __typename } }"""


@pytest.fixture
def s3(tmp_path):
    port = free_port()
    environment = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")} | {
        **dict.fromkeys(("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"), "dummy"),
        "AWS_ENDPOINT_URL": f"http://{LOOPBACK}:{port}",
        "AWS_EC2_METADATA_DISABLED": "true",
        "NO_PROXY": LOOPBACK,
        "no_proxy": LOOPBACK,
    }
    with mock.patch.dict(os.environ, environment, clear=True):
        import s3fs

        server = Server(
            "moto", [sys.executable, "-m", "moto.server", "-H", LOOPBACK, "-p", port], tmp_path / "s3.log"
        )
        try:
            server.wait_until(lambda: b"Running on" in server.log.read_bytes())
            (files := s3fs.S3FileSystem(use_listings_cache=False)).mkdir("books")
            yield files
        finally:
            server.stop()
            s3fs.S3FileSystem.clear_instance_cache()


@pytest.mark.cluster
def test_two_workers_give_the_tables_of_one_process_even_if_one_is_killed(tmp_path, s3):
    book = Book(root := tmp_path / "p")
    book.send(book.quarters[0], book.quarters[-1])
    expected = built_at_once(root, tmp_path / "alone")["auto"]
    (root / "losscost.toml").write_text('store = "s3://books/ours"\n')
    project, cluster = Project(root), start("cluster", root, "--workers", 2)
    try:
        read_until(cluster, "The cluster is ready")
        assert "has a local cluster already" in losscost("cluster", root).err
        children = descendants(cluster.pid)

        def busy_workers():
            assert run.poll() is None, run.stdout.read()
            pids = set()
            for held in (root / "store").glob("running/*.held"):
                with suppress(FileNotFoundError):
                    pids.update(map(int, held.read_text().split()[1:]))
            return [worker for worker in children if pids & set(descendants(worker))]

        run = start("run", root, "--tables-only")
        try:
            os.killpg(wait_for(busy_workers, pause=0.2)[0], signal.SIGKILL)
            printed = run.communicate(timeout=600)[0]
        finally:
            run.kill()
        assert run.returncode == 0 and "died, and that year is sent again" in printed, printed
        assert tables(root) == expected
        assert s3.glob("books/ours/history/*.parquet") and not list(root.rglob("*.parquet"))

        with open_instance(project) as instance:
            runs = instance.get_runs(dg.RunsFilter(job_name="build_history"))
            assert type(instance.run_storage).__name__ == "PostgresRunStorage"
        built = [run for run in runs if run.is_success]
        assert sorted(int(run.tags["dagster/partition"]) for run in built) == sorted(
            Store(project).read().history
        )
        assert len({run.tags["losscost/worker"] for run in built}) >= 2
        assert [DIED in run.tags for run in runs if not run.is_success] == [True]
        children = descendants(cluster.pid)
    finally:
        cluster.terminate()
        status = cluster.wait()
    assert status == 0 and not (root / "store" / "cluster.json").exists()
    wait_for(lambda: not any(map(is_alive, children)), seconds=10)


@pytest.mark.cluster
def test_a_server_that_is_down_is_named_without_its_password(tmp_path, monkeypatch):
    submit(tmp_path, "losses/a.csv", [loss()])
    place = f"{LOOPBACK}:{free_port()}"
    settings = (
        f'[cluster]\ndatabase = "postgresql://me:${{SECRET}}@{place}/db"\nbroker = "redis://{place}/0"\n'
    )
    (tmp_path / "losscost.toml").write_text(settings)
    assert "needs the environment variable 'SECRET'" in losscost("verify", tmp_path).err
    monkeypatch.setenv("SECRET", "swordfish")
    outcome = losscost("verify", tmp_path)
    assert outcome.status == 2 and f"PostgreSQL at {place}" in outcome.err and "swordfish" not in outcome.err


@pytest.mark.cluster
def test_a_backfill_from_the_ui_goes_to_the_workers_and_the_sensor_stays_home(tmp_path):
    submit(tmp_path, "losses/a.csv", [loss(), loss(occurrence_id="C0", accident_date="2018-03-03")])
    load(tmp_path)
    (tmp_path / "losscost.toml").write_text("[schedule]\nsettle_seconds = 0\n")
    with ExitStack() as running:
        for command, phrase in (("cluster --workers 1", "is ready"), ("ui --port 0", "The UI is at")):
            process = running.enter_context(start(*command.split(), tmp_path))
            running.callback(process.terminate)
            line = read_until(process, phrase)
        body = json.dumps({"query": BACKFILL}).encode()
        request = Request(f"{line.split()[-1]}/graphql", body, {"Content-Type": "application/json"})
        assert b"LaunchBackfillSuccess" in build_opener(ProxyHandler({})).open(request).read()
        instance = running.enter_context(open_instance(Project(tmp_path)))
        wait_for(lambda: sum(run.is_finished for run in instance.get_runs()) == 3)
        runs = instance.get_runs()
    assert all(run.is_success for run in runs)
    places = {
        run.tags.get("dagster/asset_partition_range_start"): "losscost/worker" in run.tags for run in runs
    }
    assert places == {"2018": True, "2019": True, None: False}
