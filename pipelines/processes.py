"""Servers that a command starts, none of which outlives it."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import losscost
from losscost.errors import CheckFailed

LOOPBACK = "127.0.0.1"
SECONDS_TO_START, SECONDS_TO_STOP = 300, 20
_SET_PARENT_DEATH_SIGNAL = 1


class Server:
    """A process in a group of its own, so that its children stop with it."""

    def __init__(self, name: str, command: Sequence[object], log: Path, **options: Any) -> None:
        self.name, self.log = name, log
        if sys.platform == "win32":
            options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            options |= {"start_new_session": True, "preexec_fn": _follow_parent()}
        with log.open("ab") as output:
            self.process = subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options
            )

    @property
    def is_running(self) -> bool:
        return self.process.poll() is None

    def failure(self, what: str = "stopped") -> CheckFailed:
        last = self.log.read_text(encoding="utf-8", errors="replace").splitlines()[-15:]
        return CheckFailed("\n".join([f"{self.name} {what}. The end of {self.log}:", *last]))

    def wait_until(self, is_ready: Callable[[], object]) -> None:
        give_up = time.monotonic() + SECONDS_TO_START
        while not is_ready():
            if not self.is_running or time.monotonic() > give_up:
                raise self.failure("did not start")
            time.sleep(0.2)

    def stop(self) -> None:
        if self.is_running:
            self.process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(SECONDS_TO_STOP)
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/f", "/t", "/pid", str(self.process.pid)], capture_output=True)
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def _follow_parent() -> Callable[[], object] | None:
    """Linux can stop a child whose parent is killed outright."""
    prctl = getattr(ctypes.CDLL(None), "prctl", None)
    return (lambda: prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGINT)) if prctl else None


@contextmanager
def until_interrupted() -> Iterator[None]:
    """Ctrl-C, SIGTERM or a closed terminal ends the block quietly. A second cannot cut the clean-up short."""
    signals = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:  # under nohup
        signals.remove(signal.SIGHUP)

    def interrupt(*_: object) -> None:
        for number in signals:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {number: signal.signal(number, interrupt) for number in signals}
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def free_port(wanted: int = 0) -> int | None:
    """Any free port of the loopback address, or the one wanted. None if that is taken."""
    with socket.socket() as probe:
        if sys.platform != "win32":  # or a server that has just stopped would still seem to hold its port
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, wanted))
        except OSError:
            return None
        return int(probe.getsockname()[1])


def python_environment() -> dict[str, str]:
    """Ours, in which a child finds the same losscost even if it runs from a checkout."""
    root = Path(losscost.__file__).resolve().parent.parent
    if not (root / "workspace.yaml").is_file():
        return dict(os.environ)
    paths = filter(None, (str(root), os.environ.get("PYTHONPATH")))
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
