"""The policy file: a row for each policy, coverage and class, under the premium records' names."""

from dataclasses import dataclass
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

from losscost.errors import InputError
from losscost.files.tables import Field, read_table
from losscost.reviews.common.keys import CLASS_CODE, STATE, TERRITORY, TYPE_OF_POLICY
from losscost.reviews.gl.keys import MONOLINE
from losscost.reviews.reading import usual_code
from losscost.reviews.tables import Column

MOST_ROWS = 1_000_000


class Policy(NamedTuple):
    """Text is "" and a number is NaN where the file is blank."""

    row: int
    company: str
    policy_id: str
    line: str
    coverage: str
    state: str
    territory: str
    class_code: str
    type_of_policy: str
    ilf_table: str
    claims_made: str
    exposure: float
    limit: float
    aggregate_limit: float
    deductible: float
    attachment: float
    vehicle_age: float
    original_cost_new: float
    loss_cost_multiplier: float


@dataclass(frozen=True)
class PolicyFile:
    policies: list[Policy]
    columns: frozenset[str]
    ignored: list[str]


_NAMES = Policy._fields[1:]
_NUMBERS = _NAMES[_NAMES.index("exposure") :]
_REQUIRED = ("policy_id", "coverage", "state", "territory", "class_code", "exposure")
_DEFAULTS: dict[str, Any] = {"type_of_policy": MONOLINE, "deductible": 0.0, "attachment": 0.0}
_CODES = {column.name: column for column in (STATE, TERRITORY, CLASS_CODE, TYPE_OF_POLICY)} | {
    name: Column(name, "code", "") for name in ("coverage", "ilf_table")
}


def _usual(name: str, text: str) -> str:
    """With the zeros that a spreadsheet dropped. A class that is a word, such as ttt, is a vehicle class."""
    if name == "line" or (name == "class_code" and not any(map(str.isdigit, text))):
        return text.lower()
    return usual_code(_CODES[name], text) or ""


def read_policies(path: Path) -> PolicyFile:
    types: dict[str, Any] = dict.fromkeys(_NUMBERS, "number") | {"claims_made": "boolean"}
    frame = read_table(path, [Field(name, types.get(name, "text"), name in _REQUIRED) for name in _NAMES])
    if not 0 < len(frame) <= MOST_ROWS:
        raise InputError(f"{path} has {len(frame):,} rows of policies. It needs from 1 to {MOST_ROWS:,}.")
    columns = [frame.index.tolist()]
    for name in _NAMES:
        blank = nan if name in _NUMBERS else ""
        cells: list[Any] = frame[name].tolist() if name in frame else [blank] * len(frame)
        if name in _CODES or name == "line":
            usual = {cell: _usual(name, cell) for cell in set(cells)}
            cells = [usual[cell] for cell in cells]
        if name in _DEFAULTS:
            cells = [_DEFAULTS[name] if cell == "" or cell != cell else cell for cell in cells]
        columns.append(cells)
    policies = list(map(Policy._make, zip(*columns, strict=True)))
    return PolicyFile(policies, frozenset(frame.columns), frame.attrs["ignored"])
