"""This machine's Celery workers. One that dies is started again."""

import os
import socket
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from losscost.errors import InputError
from losscost.pipelines.instance import open_instance
from losscost.pipelines.processes import Server, python_environment
from losscost.project import Project

APP = "losscost.pipelines.cluster.worker_app"


class Workers(ExitStack):
    def __init__(self, project: Project) -> None:
        super().__init__()
        if sys.platform == "win32":
            raise InputError("Celery's workers do not run on Windows. Start them on Linux, or under WSL.")
        open_instance(project).dispose()  # creates the tables, and sets the environment for the workers
        self._logs = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="losscost-workers-")))
        self._started = 0
        self._running: list[Server] = []

    def start(self, count: int) -> None:
        new = [self._start_one() for _ in range(count)]
        for worker in new:
            worker.wait_until(lambda log=worker.log: b" ready." in log.read_bytes())  # type: ignore[misc]

    def _start_one(self) -> Server:
        self._started += 1
        name = f"worker-{os.getpid()}-{self._started}@{socket.gethostname()}"
        command = [
            sys.executable,
            "-m",
            "celery",
            "-A",
            APP,
            "worker",
            "-n",
            name,
            "-Q",
            "dagster",
            "-l",
            "info",
        ]
        command += ["--without-gossip", "--without-mingle"]
        worker = Server(
            name, command, self._logs / f"{self._started}.log", cwd=self._logs, env=python_environment()
        )
        self.callback(worker.stop)
        self._running.append(worker)
        return worker

    def keep_alive(self, servers: Sequence[Server]) -> None:
        """Returns only by an error."""
        while True:
            time.sleep(1)
            for server in servers:
                if not server.is_running:
                    raise server.failure()
            for worker in [worker for worker in self._running if not worker.is_running]:
                print(f"{worker.name} stopped, and another takes its place.", flush=True)
                self._running.remove(worker)
                worker.stop()
                self.start(1)
