"""Dagster's webserver and daemon for one project, with definitions that keep up with its data."""

import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from filelock import FileLock, Timeout

from losscost.assets.records.partitions import accident_years, accounting_quarters
from losscost.errors import InputError
from losscost.pipelines.instance import open_instance
from losscost.pipelines.processes import LOOPBACK, Server, free_port, python_environment
from losscost.project import Project
from losscost.records.store import Store

USUAL_PORT = 3000
SECONDS_BETWEEN_LOOKS = 5
_WORKSPACE = (
    "load_from: [{python_module: {module_name: losscost.pipelines.definitions, location_name: losscost}}]\n"
)
_RELOAD = 'mutation { reloadRepositoryLocation(repositoryLocationName: "losscost") { __typename } }'


class Webserver:
    def __init__(self, project: Project, server: Server, port: int, shape: object) -> None:
        self._project, self._server, self._shape = project, server, shape
        self.address = f"http://{LOOPBACK}:{port}"

    def ask(self, query: str) -> bool:
        body = json.dumps({"query": query}).encode()
        request = Request(f"{self.address}/graphql", body, {"Content-Type": "application/json"})
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=180):
                return True
        except OSError:
            return False

    def keep_current(self) -> None:
        """Reload the definitions whenever they would differ. Returns only by an error."""
        while self._server.is_running:
            time.sleep(SECONDS_BETWEEN_LOOKS)
            with suppress(InputError, OSError):  # losscost.toml may be half edited
                if (shape := _shape(self._project)) != self._shape and self.ask(_RELOAD):
                    self._shape = shape
        raise self._server.failure()


def _shape(project: Project) -> object:
    """All that the definitions take from the project."""
    manifest = (store := Store(project)).read()
    return accounting_quarters(manifest), accident_years(manifest), store.config.schedule


@contextmanager
def serving(project: Project, port: int | None) -> Iterator[Webserver]:
    shape = _shape(project)
    with open_instance(project):
        home = Path(os.environ["DAGSTER_HOME"])
    try:
        only_one = FileLock(project.store / "ui.lock").acquire(timeout=0)  # two daemons would tick twice
    except Timeout:
        raise InputError(f"The UI of {project.root} is running already. Use it, or stop it first.") from None
    with only_one:
        if not (chosen := free_port(port) if port is not None else free_port(USUAL_PORT) or free_port()):
            raise InputError(f"--port {port} is in use, or is not allowed. Choose another.")
        (home / "workspace.yaml").write_text(_WORKSPACE, encoding="utf-8")
        (log := home / "ui.log").write_bytes(b"")
        command = [sys.executable, "-m", "dagster", "dev", "-w", "workspace.yaml", "--log-level", "warning"]
        command += ["--host", LOOPBACK, "--port", str(chosen)]
        server = Server("Dagster", command, log, cwd=home, env=python_environment())
        try:
            webserver = Webserver(project, server, chosen, shape)
            server.wait_until(lambda: webserver.ask("{ version }"))
            yield webserver
        finally:
            server.stop()
