"""The manifest: the one file that says what the store holds. Replacing it commits a change."""

import hashlib
import json
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel

from losscost.records.layout import Kind

FORMAT_VERSION = 1


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:32]


class StoredFile(BaseModel):
    path: str
    size: int
    sha256: str


class Raw(BaseModel):
    """A submission's records as text, exactly as they came."""

    file: StoredFile
    reading: str
    """A digest of the settings that split the file into cells."""
    headers: list[str]
    separator: str
    records: int
    total_row: list[str] = []
    notes: list[str] = []


class Checked(BaseModel):
    """The outcome of the record rules."""

    signature: str
    """A digest of the raw file, its mapping and the rules."""
    verified: StoredFile
    rejected: StoredFile | None
    rejected_records: int
    dollars: Decimal
    rejected_dollars: Decimal
    gross_dollars: Decimal
    """Dollars without their signs, so that offsets cannot hide a rejection from the tolerance."""
    rejected_gross_dollars: Decimal
    totals: dict[str, Decimal]
    total_row: dict[str, Decimal]
    quarters: list[str]
    """The accounting quarters of the accepted records."""
    records_digest: str
    """The same for the same records in any order and any spelling."""
    has_balances: bool
    notes: list[str]


class Submission(BaseModel):
    kind: Kind
    content: str
    """The SHA-256 of the file."""
    raw: Raw | None = None
    quarters: list[str] = []
    """The accounting quarters of all its records. Until it is checked, a guess at the order of dates."""
    checked: Checked | None = None
    status: Literal["unverified", "accepted", "held", "refused"] = "unverified"
    reason: str = ""
    rejected_records: int = 0
    """By the record rules and by those rules across records that are set to reject."""
    rejected_dollars: Decimal = Decimal(0)
    replaces: str | None = None
    forced: bool = False
    other_names: list[str] = []
    other_contents: list[str] = []
    """Earlier versions, and other spellings of the same records. Sending one again changes nothing."""


class SetAside(BaseModel):
    status: Literal["duplicate", "withdrawn"]
    content: str
    original: str

    def note(self, name: str) -> str:
        if self.status == "duplicate":
            return f"{name} is not read: its content was already sent as {self.original}."
        return f"{name} is withdrawn. To use it again, run `losscost verify DIR --replace {name}`."


class YearPlan(BaseModel):
    digest: str
    records: int
    submissions: list[str]


class CompanyVolume(BaseModel):
    company: str
    kind: Kind
    records: int
    dollars: Decimal
    first_quarter: str
    last_quarter: str


class Book(BaseModel):
    """What verification learnt about all the records together."""

    signature: str
    findings: StoredFile
    """The offenders against the rules across records and of reasonableness."""
    excluded: StoredFile
    """The records that those rules rejected."""
    moved: StoredFile
    """Occurrences whose records name several accident years, with the year whose history keeps them."""
    years: dict[int, YearPlan]
    quarters: dict[str, dict[str, str]]
    """For each line and accounting quarter, a digest of the records in use."""
    companies: list[CompanyVolume]


class Verification(BaseModel):
    signature: str = ""
    """A digest of everything that the last verification depended on."""
    offenders: dict[str, int] = {}
    """By rule."""
    notes: list[str] = []
    audit: str = ""
    """What Great Expectations ran on."""


class HistoryFile(StoredFile):
    line: str = ""
    """A file holds one line of business, so that a review reads no other."""


class YearHistory(BaseModel):
    signature: str
    occurrences: list[HistoryFile]
    movements: list[HistoryFile]


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    submissions: dict[str, Submission] = {}
    """Accepted at least once. They stay until they are replaced or withdrawn."""
    arrivals: dict[str, Submission] = {}
    """Not yet accepted. They stay only while they are in the inbox."""
    set_aside: dict[str, SetAside] = {}
    book: Book | None = None
    verification: Verification = Verification()
    history: dict[int, YearHistory] = {}
    retired: dict[str, float] = {}
    """Files that are no longer used, and since when. A reader may still have them open."""

    def current(self) -> dict[str, Submission]:
        """Every submission by name, with an arrival in place of what it would replace."""
        replaced = {arrival.replaces for arrival in self.arrivals.values()}
        kept = {name: submission for name, submission in self.submissions.items() if name not in replaced}
        return dict(sorted((kept | self.arrivals).items()))


def stored_files(part: object) -> Iterator[StoredFile]:
    """Every file that a manifest, or a part of one, names."""
    if isinstance(part, StoredFile):
        yield part
    elif isinstance(part, BaseModel | dict | list):
        inner = vars(part) if isinstance(part, BaseModel) else part
        for value in inner.values() if isinstance(inner, dict) else inner:
            if not isinstance(value, str):
                yield from stored_files(value)
