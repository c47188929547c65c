"""Settings files: strict sections, and errors that name the key and suggest the nearest known one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator
from pydantic_core import ErrorDetails

from losscost.errors import InputError
from losscost.files.cells import GARBLED, RESAVE

MOST_ERRORS = 10


class Section(BaseModel):
    """A TOML table. The docstring under a field is its description in the reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _is_what_was_meant(cls, value: Any, handler: Any) -> Any:
        parsed = handler(value)
        if isinstance(value, bool) and not isinstance(parsed, bool):
            raise ValueError("should not be true or false")
        if isinstance(value, str) and GARBLED.search(value):
            raise ValueError(RESAVE)
        return parsed


S = TypeVar("S", bound=BaseModel)


def parse_settings(model: type[S], data: Mapping[str, Any], source: object) -> S:
    """Validate parsed TOML. `source` names the file in errors."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing, so it comes first.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        lines = [f"{source}: {_describe(model, problem)}" for problem in problems[:MOST_ERRORS]]
        raise InputError("\n".join(lines)) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all."""
    words = sorted(known)
    nearest = get_close_matches(word.lower(), words, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Expected one of: {', '.join(words)}."


def _describe(model: type[BaseModel], problem: ErrorDetails) -> str:
    path = [part for part in problem["loc"] if part != "[key]"]
    key = ".".join(map(str, path))
    if problem["type"] == "extra_forbidden":
        return f"unknown setting {key}. {suggestion(str(path[-1]), _keys_at(model, path[:-1]))}"
    if problem["type"] == "missing":
        return f"the setting {key} is missing. Add it."
    cause = problem["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
    if isinstance(problem["input"], dict):
        return f"{key}: {cause}." if key else f"{cause}."
    return f"{key} = {str(problem['input'])[:80]}: {cause}."


def _keys_at(annotation: Any, path: Sequence[str | int]) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        if not path:
            yield from fields
        elif path[0] in fields:
            yield from _keys_at(fields[str(path[0])].annotation, path[1:])
    else:
        inner = path[1:] if get_origin(annotation) in (dict, list, tuple) else path
        for argument in get_args(annotation):
            yield from _keys_at(argument, inner)
