"""A Redis and a PostgreSQL of the project's own: on loopback, on free ports, with temporary data."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from filelock import Timeout

from losscost.errors import InputError
from losscost.pipelines.cluster.servers import (
    broker_problem,
    database_problem,
    local_addresses,
    require_extra,
)
from losscost.pipelines.processes import LOOPBACK, Server, free_port
from losscost.project import Project
from losscost.records.config import Cluster, load_config


@contextmanager
def local_servers(project: Project) -> Iterator[list[Server]]:
    require_extra()
    _stay_on_this_machine(project)
    programs = {name: _program(name) for name in ("redis-server", "initdb", "postgres")}
    project.store.mkdir(exist_ok=True)
    addresses, lock = local_addresses(project)
    with ExitStack() as running:
        try:
            running.enter_context(lock.acquire(timeout=1))
        except Timeout:
            raise InputError(f"{project.root} has a local cluster already. Use it, or stop it.") from None
        addresses.unlink(missing_ok=True)
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="losscost-cluster-")))
        password = secrets.token_hex(16)  # other users of the machine can reach loopback too
        redis, broker = _start_redis(programs, folder, password, running)
        postgres, database = _start_postgres(programs, folder, password, running)

        (draft := addresses.with_suffix(".draft")).touch(mode=0o600)
        draft.write_text(Cluster(database=database, broker=broker).model_dump_json(), encoding="utf-8")
        draft.replace(addresses)
        running.callback(addresses.unlink, missing_ok=True)
        yield [redis, postgres]


def _stay_on_this_machine(project: Project) -> None:
    """A trial must not reach a real bucket, or look for a cloud machine's credentials."""
    store = load_config(project).store or ""
    endpoint = os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL", "")
    is_near = store.startswith("s3://") and urlsplit(endpoint).hostname in (LOOPBACK, "localhost", "::1")
    if "://" in store and not is_near:
        raise InputError(
            f"{project.config}: store = {store} is remote, and a local cluster stays on this machine. Set "
            "AWS_ENDPOINT_URL to an S3 server on loopback, or name your own servers under [cluster]."
        )
    os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
    for key in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        os.environ.setdefault(key, "unused")


def _program(name: str) -> str:
    # Debian keeps PostgreSQL's server off the PATH.
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    found = shutil.which(name, path=os.pathsep.join([os.environ.get("PATH", ""), *map(str, debian)]))
    if not found:
        raise InputError(f"{name} is not installed. On Debian: apt-get install redis-server postgresql")
    return found


def _start_redis(
    programs: dict[str, str], folder: Path, password: str, running: ExitStack
) -> tuple[Server, str]:
    port, settings = free_port(), folder / "redis.conf"
    settings.write_text(f'bind {LOOPBACK}\nport {port}\nrequirepass {password}\nsave ""\n', encoding="utf-8")
    server = Server("Redis", [programs["redis-server"], settings], folder / "redis.log", cwd=folder)
    running.callback(server.stop)
    address = f"redis://:{password}@{LOOPBACK}:{port}/0"
    server.wait_until(lambda: not broker_problem(address))
    return server, address


def _start_postgres(
    programs: dict[str, str], folder: Path, password: str, running: ExitStack
) -> tuple[Server, str]:
    port, data, log = free_port(), folder / "postgres", folder / "postgres.log"
    (folder / "password").write_text(password, encoding="utf-8")
    options: dict[str, Any] = {"cwd": folder}
    if sys.platform != "win32" and os.geteuid() == 0:  # PostgreSQL refuses to run as root
        import pwd

        user = pwd.getpwnam("nobody")
        for path in (folder, folder / "password"):
            os.chown(path, user.pw_uid, user.pw_gid)
        options |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
    creation = [
        "-U",
        "losscost",
        "-A",
        "scram-sha-256",
        "--pwfile=password",
        "-E",
        "UTF8",
        "--no-locale",
        "-N",
    ]
    initdb = Server("initdb", [programs["initdb"], "-D", data, *creation], log, **options)
    running.callback(initdb.stop)
    initdb.wait_until(lambda: initdb.process.wait() == 0)
    listening = ["-h", LOOPBACK, "-p", port, "-k", "", "-F"]
    server = Server("PostgreSQL", [programs["postgres"], "-D", data, *listening], log, **options)
    running.callback(server.stop)
    address = f"postgresql://losscost:{password}@{LOOPBACK}:{port}/postgres"
    server.wait_until(lambda: not database_problem(address))
    return server, address
