"""The text of the queries in sql/."""

from functools import cache
from importlib.resources import files

from losscost import __version__
from losscost.records.manifest import digest


@cache
def query_text(name: str) -> str:
    """`triangles/losses` is sql/triangles/losses.sql."""
    return files("losscost.sql").joinpath(*f"{name}.sql".split("/")).read_text(encoding="utf-8")


@cache
def logic_digest(*folders: str) -> str:
    """Changes with the release, and with any edit to the queries in these folders."""
    names = (
        f"{folder}/{entry.name.removesuffix('.sql')}"
        for folder in folders
        for entry in (files("losscost.sql") / folder).iterdir()
        if entry.name.endswith(".sql")
    )
    return digest(__version__, [query_text(name) for name in ("macros", *sorted(names))])
