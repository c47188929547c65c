"""What-ifs: `KEY=VALUE` laid over a parsed `review.toml`."""

import tomllib
from collections.abc import Sequence
from copy import deepcopy
from typing import Any

from losscost.errors import InputError


def with_overrides(document: dict[str, Any], overrides: Sequence[str]) -> dict[str, Any]:
    """A key is dotted, and counts a list's items from 0. A value is read as TOML, or else as text."""
    document = deepcopy(document)
    for override in overrides:
        key, equals, text = (part.strip() for part in override.partition("="))
        if not (key and equals and text):
            raise InputError(f"--set {override}: write KEY=VALUE, as in trend.ttt.bi.severity=0.06.")
        if key == "kind":
            raise InputError("--set kind: a what-if keeps the kind of its review.")
        *path, last = key.split(".")
        holder: Any = document
        for part in path:
            place = _place(holder, part, key)
            holder = holder.setdefault(place, {}) if isinstance(holder, dict) else holder[place]
        holder[_place(holder, last, key)] = _value(text)
    return document


def _place(holder: object, part: str, key: str) -> str | int:
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise InputError(
            f"--set {key}: the setting before {part!r} is a single value, with nothing under it."
        )
    if not part.isdecimal() or int(part) >= len(holder):
        raise InputError(f"--set {key}: {part!r} is not a place in a list of {len(holder)}, counted from 0.")
    return int(part)


def _value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
