"""A small synthetic project whose reviews follow the latest quarter, and whose files arrive when told to."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd

from losscost.pipelines.processes import python_environment
from losscost.project import Project
from losscost.publishing.review_run import ReviewRun
from losscost.records import refresh
from losscost.results.run_record import digests
from losscost.simulate import simulate

RELATIVE = {
    "evaluation_date": "latest",
    "prior_effective_date": "+3 months",
    **dict.fromkeys(("effective_date", "multistate_effective_date", "assumed_effective_date"), "+15 months"),
}


class Book:
    def __init__(self, root, reviews=("auto",), records=12_000):
        simulate(root, records, 1, ["SD"])
        self.root, self.records = root, {}
        for kind in ("premium", "losses"):
            files = sorted((root / "inbox" / kind).iterdir())
            frame = pd.concat(
                [pd.read_csv(f, dtype=str, keep_default_na=False) for f in files], ignore_index=True
            )
            self.records[kind] = frame[frame["line"] == "auto"] if reviews == ("auto",) else frame
        shutil.rmtree(root / "inbox")
        (root / "losscost.toml").write_text("[schedule]\nsettle_seconds = 0\n")
        for folder in (root / "reviews").iterdir():
            if folder.name not in reviews:
                shutil.rmtree(folder)
                continue
            text = (folder / "review.toml").read_text()
            for key, value in RELATIVE.items():
                text = re.sub(rf"(?m)^{key} = .*", f'{key} = "{value}"', text)
            (folder / "review.toml").write_text(text)
        self.quarters = sorted(set(self._booked("losses")))

    def _booked(self, kind):
        return pd.to_datetime(self.records[kind]["accounting_date"]).dt.to_period("Q").astype(str)

    def booked(self, kind, first, last=None):
        return self.records[kind][self._booked(kind).between(first, last or first)]

    def send(self, first, last=None, root=None):
        """One file of each kind, named for the last quarter in it."""
        for kind in self.records:
            write(self.booked(kind, first, last), root or self.root, f"{kind}/{last or first}.csv")


def write(frame, root, name):
    (path := root / "inbox" / name).parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index=False)


def built_at_once(root, target, reviews=("auto",)):
    """The tables that the inbox and the reviews of `root` give in one build, without Dagster."""
    for part in ("inbox", "reviews"):
        shutil.copytree(root / part, target / part)
    refresh(project := Project(target), with_gx=False)
    for review in reviews:
        ReviewRun(project, review, exhibits=None).publish()
    return {review: tables(target, review) for review in reviews}


def tables(root, results="auto"):
    found = {part: digests(root / "results" / results / part) for part in ("tables", "experience")}
    assert all(found.values())
    return found


def start(*arguments, **options):
    """The command line, in a process of its own."""
    command = [sys.executable, "-m", "losscost", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, env=python_environment(), **pipes | options)


def read_until(process, phrase):
    lines = []
    for line in process.stdout:
        if phrase in line:
            return line
        lines.append(line)
    raise AssertionError("".join(lines))


def wait_for(find, seconds=300, pause=0.5):
    give_up = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(pause)
    return found


def descendants(pid):
    """Linux only, as are the tests that use it."""
    parents = {int(name): _status(name) for name in os.listdir("/proc") if name.isdecimal()}  # noqa: PTH208
    found = [pid]
    for ancestor in found:
        found += [child for child, status in parents.items() if status and int(status[1]) == ancestor]
    return found[1:]


def is_alive(pid):
    return bool(status := _status(pid)) and status[0] != "Z"


def _status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    except OSError:
        return None
