"""`losscost ui` as a user has it: a real webserver and daemon, and a browser."""

import re
import shutil
import signal
import socket

import dagster as dg
import pytest

from losscost.pipelines.instance import open_instance
from losscost.project import Project
from tests.pipelines.command_line import losscost
from tests.pipelines.small_book import descendants, is_alive, read_until, start, wait_for
from tests.records.books import load, loss, submit

PARTITIONS = (
    '{ assetNodeOrError(assetKey: {path: ["records", "movements"]}) { ... on AssetNode { partitionKeys } } }'
)


def test_a_port_in_use_is_bad_usage(tmp_path):
    (tmp_path / "inbox").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = losscost("ui", tmp_path, "--port", taken.getsockname()[1])
    assert outcome.status == 2 and "is in use" in outcome.err


@pytest.mark.browser
def test_the_ui_shows_lineage_live_logs_and_a_failed_check_and_stops_cleanly(tmp_path):
    from playwright.sync_api import expect, sync_playwright

    submit(tmp_path, "losses/first.csv", [loss()])
    load(tmp_path)
    submit(tmp_path, "losses/older.csv", [loss(occurrence_id="C0", accident_date="2011-03-03")])
    submit(tmp_path, "losses/garbled.csv", [loss(occurrence_id="C2", paid_indemnity="lots")])
    (tmp_path / "losscost.toml").write_text("[schedule]\nsettle_seconds = 0\n")
    ui = start("ui", tmp_path, "--port", 0)
    try:
        [address] = re.findall(r"http://127\.0\.0\.1:\d+", read_until(ui, "The UI is at"))
        assert "running already" in losscost("ui", tmp_path).err
        expect.set_options(timeout=180_000)
        with sync_playwright() as browsers, open_instance(Project(tmp_path)) as instance:
            page = browsers.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_default_timeout(180_000)
            page.route(lambda url: not url.startswith(address), lambda route: route.abort())

            page.goto(f"{address}/asset-groups")
            for group in ("records", "history", "auto_experience", "gl_summary"):
                expect(page.get_by_text(group, exact=True).first).to_be_attached()

            run = instance.add_run(dg.DagsterRun("by_hand"))
            instance.report_engine_event("Written before", run)
            page.goto(f"{address}/runs/{run.run_id}")
            expect(page.get_by_text("Written before")).to_be_visible()
            instance.report_engine_event("Written while the page is open", run)
            expect(page.get_by_text("Written while the page is open")).to_be_visible()

            # Nothing but the sensor starts this run.
            wait_for(
                lambda: instance.get_runs(
                    dg.RunsFilter(job_name="take_in_submissions", statuses=[dg.DagsterRunStatus.FAILURE])
                )
            )
            page.goto(
                f"{address}/assets/records/verified_records?view=checks&checkDetail=no_file_is_held_or_refused"
            )
            expect(page.get_by_text("losses/garbled.csv").first).to_be_visible()
            page.goto("about:blank")
            wait_for(
                lambda: '"2011"' in page.request.post(f"{address}/graphql", data={"query": PARTITIONS}).text()
            )
        children = descendants(ui.pid)
        assert len(children) >= 3
    finally:
        ui.send_signal(signal.SIGTERM)
        status = ui.wait()
    assert status == 0
    wait_for(lambda: not any(map(is_alive, children)), seconds=10)
