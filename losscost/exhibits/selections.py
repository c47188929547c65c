"""The settings of a review, each with its meaning and with the reason that stands beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from losscost.reviews.settings import ReviewSettings


@dataclass(frozen=True)
class Selection:
    """A table of `review.toml` that has a `reason`."""

    key: str
    """Dotted, such as `trend.ttt.otc`."""
    values: dict[str, Any]
    """What is set in it, by the rest of the dotted key. A list of plain values is one entry."""
    reason: str
    state: str
    """The state that it is for, if it is for one."""


def selections_of(settings: ReviewSettings, state: str | None = None) -> list[Selection]:
    """The selections that give a reason. With a `state`, those of other states are left out."""
    found = []
    for key, reason in settings.by_key.items():
        if key.endswith(".reason") and reason:
            table = key.removesuffix(".reason")
            values = {
                name.removeprefix(f"{table}."): value
                for name, value in settings_of(settings).items()
                if name.startswith(f"{table}.") and name != key and value is not False
            }
            found.append(Selection(table, values, reason, state_of(settings, key)))
    return [selection for selection in found if state is None or selection.state in ("", state)]


def settings_of(settings: ReviewSettings) -> dict[str, Any]:
    """Every setting that has a value, by its dotted key. A list of plain values is one entry."""
    return dict(_entries(settings.model_dump(by_alias=True), ""))


def _entries(value: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _entries(inner, f"{prefix}{key}.")
    elif value not in (None, "", []):
        yield prefix[:-1], value


def setting_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(setting_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    return value.isoformat() if isinstance(value, date) else str(value)


def reason_for(settings: ReviewSettings, key: str) -> str:
    """The `reason` of the nearest table around a setting."""
    return str(_beside(settings, key, "reason") or "")


def state_of(settings: ReviewSettings, key: str) -> str:
    """The state that a setting is for, or nothing if it is for all."""
    named = [part for part in key.split(".") if part in settings.states]
    return named[0] if named else str(_beside(settings, key, "state", kind=str) or "")


def _beside(settings: ReviewSettings, key: str, name: str, kind: type = object) -> object:
    while key := key.rpartition(".")[0]:
        if (found := settings.by_key.get(f"{key}.{name}")) and isinstance(found, kind):
            return found
    return None


def meaning_of(settings: ReviewSettings, key: str) -> str:
    """The description of the innermost field on the way to a setting, whether or not it is set."""
    return next(reversed(list(_descriptions(type(settings), key.split(".")))), "")


def _descriptions(annotation: Any, path: list[str]) -> Iterator[str]:
    if not path:
        return
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if (field.alias or name) == path[0]:
                if field.description:
                    yield " ".join(field.description.split())
                yield from _descriptions(field.annotation, path[1:])
    else:
        inner = path[1:] if get_origin(annotation) in (dict, list, tuple) else path
        for argument in get_args(annotation):
            yield from _descriptions(argument, inner)
