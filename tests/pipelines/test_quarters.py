"""Quarter after quarter: the schedule, the sensor, and reviews that follow the latest records."""

import json
import shutil
from datetime import UTC, date, datetime, timedelta
from itertools import islice

import dagster as dg
import pandas as pd
import pytest
from dagster._utils.schedules import schedule_execution_time_iterator

from losscost.pipelines import arrivals, inbox_sensor
from losscost.pipelines.definitions import project_definitions
from losscost.pipelines.execution import QUIET
from losscost.pipelines.schedule import quarterly_schedule
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records import refresh
from losscost.records.layout import quarter_end
from losscost.records.store import Store
from tests.pipelines.command_line import losscost
from tests.pipelines.small_book import Book, built_at_once, tables, write
from tests.records.books import load, loss, submit

REVIEWS = ("auto", "gl", "ilf", "package")


def ticks(schedule, after):
    start = datetime(after.year, after.month, after.day, tzinfo=UTC).timestamp()
    return schedule_execution_time_iterator(start, schedule.cron_schedule, schedule.execution_timezone)


def run_schedule(definitions, instance, quarter):
    """Evaluate the tick that follows this quarter, and execute what it requests."""
    schedule = definitions.resolve_schedule_def("after_each_quarter")
    due = next(ticks(schedule, quarter_end(quarter)))
    context = dg.build_schedule_context(instance, scheduled_execution_time=due)
    [request] = schedule.evaluate_tick(context).run_requests
    return definitions.resolve_job_def(schedule.job_name).execute_in_process(
        request.run_config | QUIET, instance, tags=request.tags, raise_on_error=False
    )


def materialised_since(instance, key, cursor):
    wanted = dg.AssetRecordsFilter(dg.AssetKey.from_user_string(key), after_storage_id=cursor)
    return sorted(record.partition_key for record in instance.fetch_materializations(wanted, 1000).records)


@pytest.mark.parametrize("days", [1, 45, 88])
def test_the_schedule_ticks_so_many_days_after_each_quarter(days):
    ends = [date(2025, 12, 31), date(2026, 3, 31), date(2026, 6, 30), date(2026, 9, 30), date(2026, 12, 31)]
    schedule = quarterly_schedule(days)
    due = list(islice(ticks(schedule, ends[0]), 5))
    assert [tick.date() for tick in due] == [end + timedelta(days) for end in ends]
    for tick, end in zip(due, ends, strict=True):
        request = schedule(dg.build_schedule_context(scheduled_execution_time=tick))
        assert request.run_config["ops"]["refresh_reviews"]["config"]["through"] == str(end)


def test_the_sensor_waits_for_a_file_to_stop_growing_and_asks_once(tmp_path, monkeypatch):
    clock = [1000.0]
    monkeypatch.setattr(inbox_sensor, "time", type("Clock", (), {"time": lambda: clock[0]}))
    instance, cursor = dg.DagsterInstance.ephemeral(), [None]
    resources = {"project": inbox_sensor.ProjectResource(root=str(tmp_path))}

    def requests_after(seconds):
        clock[0] += seconds
        with dg.build_sensor_context(instance, cursor[0], resources=resources) as context:
            tick = inbox_sensor.new_submissions.evaluate_tick(context)
        cursor[0] = tick.cursor
        return tick.run_requests

    assert not requests_after(0)
    submit(tmp_path, "losses/a.csv", [loss()])
    assert not requests_after(100) and not requests_after(50)
    submit(tmp_path, "losses/a.csv", [loss(), loss(occurrence_id="C2")])
    assert not requests_after(50)
    submit(tmp_path, "losses/b.csv.part", [loss()])
    [request] = requests_after(61)
    run = instance.add_run(dg.DagsterRun("take_in_submissions", tags=request.tags))
    assert not requests_after(61)
    instance.add_run_tags(run.run_id, {inbox_sensor.DIED: "true"})
    assert [again.run_key != request.run_key for again in requests_after(1)] == [True]


def test_a_refresh_waits_for_a_file_that_is_still_arriving(tmp_path, monkeypatch):
    path, rest = submit(tmp_path, "losses/a.csv", [loss()]), ["more\n", "the end\n"]
    monkeypatch.setattr(arrivals.time, "sleep", lambda _: rest and path.write_text(rest.pop(0)))
    arrivals.wait_until_settled(Project(tmp_path), 60)
    assert path.read_text() == "the end\n"


def test_backfill_builds_the_years_asked_for_and_mends_them(tmp_path):
    years = (2015, 2016, 2017, 2019)
    submit(tmp_path, "losses/a.csv", [loss(occurrence_id=f"C{y}", accident_date=f"{y}-02-01") for y in years])
    (tmp_path / "store" / load(tmp_path).history[2016].movements[0].path).write_bytes(b"damaged")
    outcome = losscost("backfill", tmp_path, "--accident-years", "2016-2022")
    assert outcome.status == 0 and "of 2016 to 2017, 2019." in outcome.out
    store = Store(Project(tmp_path))
    assert not store.damaged(store.read().history[2016].movements)
    with dg.DagsterInstance.from_config(str(tmp_path / "store" / "dagster")) as instance:
        assert materialised_since(instance, "records/movements", None) == ["2016", "2017", "2019"]
    for bad, mend in (("2019-2015", "earlier year"), ("last", "a year"), ("1990", "2015 to 2017, 2019")):
        outcome = losscost("backfill", tmp_path, "--accident-years", bad)
        assert outcome.status == 2 and mend in outcome.err


def test_latest_keeps_each_quarter_and_a_selection_reads_no_records(tmp_path):
    book = Book(root := tmp_path / "p")
    project, (*_, before, last) = Project(root), book.quarters
    assert "needs records from a quarter that has closed" in losscost("run", root).err
    book.send(book.quarters[0], last)
    refresh(project, with_gx=False)
    ReviewRun(project, "auto", exhibits=None, through=quarter_end(before)).publish()
    assert ReviewRun(project, "auto", exhibits=None).current() is None
    ReviewRun(project, "auto", exhibits=None).publish()

    assert tables(root) == tables(root, f"auto-{last}") != tables(root, f"auto-{before}")
    kept = root / "results" / f"auto-{before}"
    assert json.loads((kept / "run.json").read_text())["settings"]["effective_date"] == "2027-04-01"
    assert "evaluation_date = 2025-12-31" in (kept / "inputs" / "review.toml").read_text()
    assert "Nothing is new" in losscost("run", root, "--tables-only").out
    assert losscost("run", root, "--as", f"auto-{before}").status == 2

    for area in ("raw", "verified", "history"):
        shutil.rmtree(root / "store" / area)
    what_if = ("run", root, "--tables-only", "--as", "other", "--set")
    assert losscost(*what_if, "trend.ttt.bi.severity=0.09").status == 0
    outcome = losscost(*what_if, "basic_limit=50000")
    assert outcome.status == 1 and ".parquet is damaged or missing" in outcome.err
    shutil.rmtree(root / "results" / f"auto-{last}")
    assert ReviewRun(project, "auto", exhibits=None).current() is None


@pytest.mark.slow
def test_eight_quarters_one_by_one_give_the_tables_of_one_build(tmp_path):
    book = Book(root := tmp_path / "p", REVIEWS)
    (*_, start), quarters = book.quarters[:-8], book.quarters[-8:]
    later = shutil.move(root / "reviews", tmp_path / "later")
    shutil.copytree(later / "auto", root / "reviews" / "auto")
    book.send(book.quarters[0], start)
    refresh(project := Project(root), with_gx=False)
    # Loaded once, as in a UI that is never restarted.
    definitions, instance = project_definitions(project), dg.DagsterInstance.ephemeral()

    def tick(quarter):
        cursor = instance.event_log_storage.get_maximum_record_id()
        result = run_schedule(definitions, instance, quarter)
        assert result.success, result.get_step_failure_events()
        return lambda key: materialised_since(instance, key, cursor)

    for number, quarter in enumerate(quarters):
        book.send(quarter)
        sent = [book.booked("losses", quarter)]
        if number == 1:  # a file with a slipped decimal point
            wrong = sent[0].assign(paid_indemnity=(sent[0]["paid_indemnity"].astype(float) * 10).round(2))
            write(wrong, root, f"losses/{quarter}.csv")
        if number == 2:  # its correction
            book.send(quarters[1])
            sent.append(book.booked("losses", quarters[1]))
        if number == 3:  # one company's report is late
            write(sent[0].query("company != 'SYNTH_B'"), root, f"losses/{quarter}.csv")
            late, sent = sent[0].query("company == 'SYNTH_B'"), [sent[0].query("company != 'SYNTH_B'")]
        if number == 4:  # it comes, with a claim from before the earliest accident year
            old = late.head(1).assign(occurrence_id="OLD", accident_date="2001-05-05")
            sent.append(pd.concat([late, old]))
            write(sent[-1], root, "losses/late.csv")
        if number == 6:  # the next quarter is early, and is not this tick's
            book.send(quarters[7])
            sent.append(book.booked("losses", quarters[7]))
        if number == 7:
            shutil.copytree(later, root / "reviews", dirs_exist_ok=True)
            sent = [sent[0].head(0)]
        made = tick(quarter)
        assert set(made("records/movements")) <= (touched := set(pd.concat(sent)["accident_date"].str[:4]))
        assert number == 2 or set(made("records/movements")) == touched
        assert made("auto/results") == ["auto"] and tables(root) == tables(root, f"auto-{quarter}")

    whole = built_at_once(root, tmp_path / "whole", REVIEWS)
    assert {review: tables(root, f"{review}-{quarters[-1]}") for review in REVIEWS} == whole
    for number, is_same in ((1, False), (2, True), (3, False), (4, True), (5, True), (6, True)):
        old = [f"evaluation_date={quarter_end(quarters[number])}"]
        ReviewRun(project, "auto", old, "rebuilt", exhibits=None).publish()
        assert (tables(root, "rebuilt") == tables(root, f"auto-{quarters[number]}")) == is_same
    compared = losscost("compare", root, f"auto-{quarters[-2]}", f"auto-{quarters[-1]}")
    assert compared.status == 0 and str(quarter_end(quarters[-2])) in compared.out

    runs = instance.get_runs_count()
    tick(quarters[-1])
    assert instance.get_runs_count() == runs + 1

    write(book.booked("losses", quarters[-1]).assign(state="??"), root, "losses/bad.csv")
    [failure] = run_schedule(definitions, instance, quarters[-1]).get_step_failure_events()
    assert "losses/bad.csv" in failure.step_failure_data.error.message
    assert tables(root) == whole["auto"]


@pytest.mark.slow
def test_every_review_follows_the_year_end_round_the_calendar(tmp_path):
    book = Book(tmp_path, REVIEWS)
    book.send(book.quarters[0], book.quarters[-1])
    for kind in book.records:  # and on past the end of the book
        ahead = book.booked(kind, book.quarters[-1]).tail(5).assign(accounting_date="2026-06-15")
        write(ahead, tmp_path, f"{kind}/ahead.csv")
    refresh(project := Project(tmp_path), with_gx=False)
    for quarter in ("2025Q3", "2025Q4", "2026Q2"):
        for review in REVIEWS:
            record = ReviewRun(project, review, exhibits=None, through=quarter_end(quarter)).publish()
            assert record.settings["evaluation_date"] == str(quarter_end(quarter))
            assert not record.failed_checks
            assert all(row.selected is not None for row in record.changes if row.headline)
