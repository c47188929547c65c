"""Staleness comes from content: a result is current while all that it was made from is the same."""

import hashlib
import json
from functools import cache
from pathlib import Path

import losscost.sql


def fingerprint(*parts: object) -> str:
    text = json.dumps([_program(), *parts], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _program() -> str:
    """The code itself, so that a corrected method is never hidden behind an unchanged version number."""
    whole = hashlib.sha256()
    for package in (losscost, losscost.sql):
        for path in sorted(Path(str(package.__file__)).parent.rglob("*")):
            if path.suffix in (".py", ".sql", ".html", ".css", ".js"):
                whole.update(path.read_bytes())
    return whole.hexdigest()
