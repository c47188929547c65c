"""Wall time, CPU time and peak memory of a Python command, with every process that it starts."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

ROOT = Path(__file__).resolve().parents[2]
SECONDS_BETWEEN_SAMPLES = 0.2


class RunFailed(Exception):
    pass


@dataclass(frozen=True, order=True)
class Cost:
    wall: float
    cpu: float
    peak_bytes: float
    output: str = ""

    def __str__(self) -> str:
        return f"{self.wall:,.2f} s, {self.cpu:,.2f} s CPU, {self.peak_bytes / 1e9:.2f} GB"


def python(*arguments: object) -> Cost:
    command = [sys.executable, *map(str, arguments)]
    # Without bytecode every import is three times slower, which would flatter the ratios to an import.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    ended, samples = threading.Event(), [0]

    def sample() -> None:
        while not ended.wait(SECONDS_BETWEEN_SAMPLES):
            samples.append(_resident_bytes(process.pid))

    with TemporaryFile("w+", encoding="utf-8") as output, TemporaryFile("w+", encoding="utf-8") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=errors
        )
        threading.Thread(target=sample, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RunFailed(
                f"`{' '.join(command)}` ended with {process.returncode}:\n{errors.read()[-2000:]}"
            )
        # The system knows the exact peak of the largest process. Only samples show their sum.
        largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Cost(wall, usage.ru_utime + usage.ru_stime, max(largest, *samples), output.read())


def losscost(*arguments: object) -> Cost:
    return python("-m", "losscost", *arguments)


def _resident_bytes(root: int) -> int:
    processes, tree = list(_processes()), {root}
    while children := {pid for pid, parent, _ in processes if parent in tree} - tree:
        tree |= children
    return sum(resident for pid, _, resident in processes if pid in tree)


def _processes() -> Iterator[tuple[int, int, int]]:
    """Each process's id, its parent's, and its resident bytes."""
    if sys.platform == "darwin":
        for line in subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True).splitlines():
            pid, parent, kilobytes = map(int, line.split())
            yield pid, parent, kilobytes * 1024
        return
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):  # it has just ended
            fields = path.read_bytes().rpartition(b")")[2].split()
            yield int(path.parent.name), int(fields[1]), int(fields[21]) * os.sysconf("SC_PAGE_SIZE")
