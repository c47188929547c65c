"""Which runs still have a process. A run holds a file lock, and the system frees it if the process dies."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from losscost.project import Project


def marker(project: Project, run_id: str, suffix: str = "held") -> Path:
    folder = project.store / "running"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{run_id}.{suffix}"


@contextmanager
def holding(project: Project, run_id: str) -> Iterator[None]:
    """The marker exists only inside the lock, so a marker beside a free lock means a death."""
    held = marker(project, run_id)
    if held.exists():  # by a caller of ours
        yield
        return
    try:
        with FileLock(held.with_suffix(".lock"), thread_local=False):
            try:
                held.write_text(f"{socket.gethostname()} {os.getpid()}", encoding="utf-8")
                yield
            finally:
                held.unlink(missing_ok=True)
    finally:
        forget(project, run_id)


def has_died(project: Project, run_id: str) -> bool:
    held = marker(project, run_id)
    if not held.exists():
        return False
    try:
        with FileLock(held.with_suffix(".lock"), timeout=0):
            return held.exists()
    except Timeout:
        return False


def forget(project: Project, run_id: str) -> None:
    for suffix in ("held", "lock", "sent"):
        with suppress(OSError):
            marker(project, run_id, suffix).unlink()
