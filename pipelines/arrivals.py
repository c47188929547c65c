"""Telling when the files in the inbox have finished arriving. It reads their sizes and times only."""

import os
import time
from contextlib import suppress
from pathlib import Path

from losscost.errors import CheckFailed
from losscost.project import Project
from losscost.records.inbox import inbox_paths
from losscost.records.manifest import digest

MOST_SECONDS_WAITED = 4 * 3600


def _statuses(project: Project) -> dict[Path, os.stat_result]:
    found = {}
    for path in inbox_paths(project):
        with suppress(FileNotFoundError):  # renamed as we looked
            found[path] = path.stat()
    return found


def inbox_listing(project: Project) -> str | None:
    """Changes with any file of the inbox, and with losscost.toml. None for an empty inbox."""
    files = [(path, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for path, s in _statuses(project).items()]
    return digest(files, project.config.is_file() and project.config.read_bytes()) if files else None


def wait_until_settled(project: Project, seconds: int) -> None:
    """Return once no file of the inbox has changed for so many seconds."""
    give_up = time.monotonic() + seconds + MOST_SECONDS_WAITED
    while True:
        listing, now = inbox_listing(project), time.time()
        changed = {path: max(s.st_mtime, s.st_ctime) for path, s in _statuses(project).items()}
        if not changed or now - changed[newest := max(changed, key=changed.__getitem__)] >= seconds:
            return
        if time.monotonic() > give_up:
            raise CheckFailed(f"{newest} keeps changing. Until it is whole, end its name in .part.")
        time.sleep(min(seconds, changed[newest] + seconds - now))  # a file's clock may be ahead of ours
        if inbox_listing(project) == listing:
            return
