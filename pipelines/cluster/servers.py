"""Which Redis and PostgreSQL a project uses: those of losscost.toml, or those of a running local cluster."""

import os
import re
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock, Timeout

from losscost.errors import InputError
from losscost.project import Project
from losscost.records.config import Cluster, load_config

SECONDS_TO_CONNECT = 10


def local_addresses(project: Project) -> tuple[Path, FileLock]:
    """Where a local cluster leaves its addresses, and the lock that it holds while they are good."""
    return project.store / "cluster.json", FileLock(project.store / "cluster.lock")


def servers_of(project: Project) -> Cluster | None:
    if named := load_config(project).cluster:
        return Cluster(database=_expanded(project, named.database), broker=_expanded(project, named.broker))
    addresses, lock = local_addresses(project)
    if addresses.exists():
        try:
            with lock.acquire(timeout=0):
                addresses.unlink(missing_ok=True)  # left by a cluster that was killed
        except Timeout:
            with suppress(FileNotFoundError):
                return Cluster.model_validate_json(addresses.read_bytes())
    return None


def _expanded(project: Project, address: str) -> str:
    try:
        return re.sub(r"\$\{(\w+)\}", lambda found: os.environ[found[1]], address)
    except KeyError as error:
        raise InputError(
            f"{project.config}: [cluster] needs the environment variable {error}. Set it."
        ) from None


def require_extra() -> None:
    if not all(map(find_spec, ("dagster_celery", "dagster_postgres", "redis"))):
        raise InputError("A cluster needs the optional extra. In a checkout: pip install '.[cluster]'")


def connect(servers: Cluster) -> None:
    """Check that both servers answer, and put their addresses where Dagster and Celery look for them."""
    require_extra()
    for name, address, problem in (
        ("PostgreSQL", servers.database, database_problem),
        ("Redis", servers.broker, broker_problem),
    ):
        if cause := problem(address):
            place = urlsplit(address).netloc.rpartition("@")[2]  # without the password
            raise InputError(
                f"The cluster's {name} at {place} cannot be used: {cause}. "
                "Start it, or mend or remove [cluster] in losscost.toml."
            )
    os.environ.update(
        LOSSCOST_DATABASE=f"postgresql+psycopg2://{servers.database.partition('://')[2]}",
        CELERY_BROKER_URL=servers.broker,
        CELERY_RESULT_BACKEND=servers.broker,
    )


def database_problem(address: str) -> str | None:
    import psycopg2

    try:
        psycopg2.connect(address, connect_timeout=SECONDS_TO_CONNECT).close()
    except psycopg2.OperationalError as error:
        return str(error).partition("\n")[0].rpartition("failed: ")[2].rstrip(".")
    except psycopg2.Error:  # its message would quote the password
        return "the address is malformed"
    return None


def broker_problem(address: str) -> str | None:
    import redis

    try:
        with redis.Redis.from_url(address, socket_timeout=SECONDS_TO_CONNECT) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        return str(error).rstrip(".")
    return None
