"""losscost.toml: mappings of a user's own extracts, tolerances, and where the store is."""

import codecs
import re
from datetime import UTC, date, datetime
from fnmatch import fnmatchcase
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from losscost.files.settings import Section, parse_settings, suggestion
from losscost.files.toml import read_toml
from losscost.project import Project
from losscost.records.layout import AMOUNTS, COLUMNS, Kind
from losscost.records.rules import rejectable_rules

Value = str | int | float | date
_MEMORY = re.compile(r"(\d+(?:\.\d+)?) ?([MGT])(I?)B", re.IGNORECASE)
LEAST_MEMORY = 200 * 10**6


class Span(Section):
    start: int = Field(ge=1, le=100_000)
    """The position of the first character, counting from 1."""
    width: int = Field(ge=1, le=1000)
    decimals: int = Field(0, ge=0, le=9)
    """Implied decimal places."""


class Source(Section):
    kind: Kind
    files: str = "*"
    """A pattern for file names. The first source that matches a file applies to it."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Our name = theirs."""
    constants: dict[str, Value] = Field(default_factory=dict)
    """A value for every record."""
    codes: dict[str, dict[str, Value]] = Field(default_factory=dict)
    """For each of our columns, their code = ours."""
    amounts: Literal["changes", "reserve_balances", "to_date"] = "changes"
    date_format: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    separator: Annotated[str, Field(pattern=r"^[\x01-\x09\x0b-\x0c\x0e-\x21\x23-\x7e]$")] | None = None
    sheet: str | None = None
    layout: dict[str, Span] = Field(default_factory=dict)
    """Fixed-width text: where each column is."""
    skip_lines: int = Field(0, ge=0, le=1000)
    """Fixed-width text: the lines above the first record."""

    @field_validator("constants", mode="before")
    @classmethod
    def _true_is_a_word(cls, constants: object) -> object:
        if not isinstance(constants, dict):
            return constants
        return {name: str(value) if isinstance(value, bool) else value for name, value in constants.items()}

    @model_validator(mode="after")
    def _fits_the_layout(self) -> Self:
        names = [column.name for column in COLUMNS[self.kind]]
        for setting in ("columns", "constants", "codes"):
            for name in getattr(self, setting):
                if name not in names:
                    raise ValueError(
                        f"{setting}.{name} is not a column of {self.kind} records (ours goes on the left). "
                        + suggestion(name, names)
                    )
        if both := sorted(self.columns.keys() & self.constants.keys()):
            raise ValueError(f"{both[0]} is in both columns and constants. Keep one")
        if amounts := sorted(self.codes.keys() & set(AMOUNTS[self.kind])):
            raise ValueError(f"codes.{amounts[0]}: an amount has no codes")
        if self.kind == "premium" and self.amounts != "changes":
            raise ValueError("amounts applies to losses only")
        if self.date_format is not None and not _reads_a_year(self.date_format):
            raise ValueError('date_format needs a year, and each part once. Write it like "%d/%m/%Y"')
        try:
            codecs.getincrementaldecoder(self.encoding or "utf-8")
            "".encode(self.encoding or "utf-8")
        except LookupError:
            raise ValueError(f'unknown encoding {self.encoding}. Write it like "cp1250"') from None
        return self

    def headers(self) -> dict[str, str]:
        """Our name to the header that holds it, for every column that is not a constant."""
        ours = [column.name for column in COLUMNS[self.kind] if column.name not in self.constants]
        taken = {theirs.lower() for theirs in self.columns.values()}
        return {
            name: self.columns.get(name, name) for name in ours if name in self.columns or name not in taken
        }


class Verification(Section):
    tolerance: float = Field(0.05, ge=0, le=1)
    """The share of a file's records, or of its dollars, that may be rejected before the file is held."""
    reject: list[str] = Field(default_factory=list)
    """Rules across records that reject their offenders instead of warning."""

    @field_validator("reject")
    @classmethod
    def _are_rules(cls, rules: list[str]) -> list[str]:
        for rule in rules:
            if rule.upper() not in (known := rejectable_rules()):
                raise ValueError(f"{rule} is not a rule across records. Expected one of: {', '.join(known)}")
        return sorted({rule.upper() for rule in rules})


class Schedule(Section):
    days_after_quarter: int = Field(45, ge=1, le=88)
    """When the quarterly refresh runs."""
    settle_seconds: int = Field(60, ge=0, le=86_400)
    """How long the inbox must stay unchanged before the sensor or the schedule reads it."""


class Cluster(Section):
    database: str
    """PostgreSQL, as postgresql://USER@HOST:PORT/DATABASE. ${NAME} stands for an environment variable."""
    broker: str
    """Redis, as redis://HOST:PORT/0."""

    @field_validator("database", "broker")
    @classmethod
    def _is_an_address(cls, address: str, field: ValidationInfo) -> str:
        scheme = "postgresql" if field.field_name == "database" else "redis"
        if not re.match(rf"{scheme}s?://.|\$\{{", address):
            raise ValueError(f"should be an address that starts with {scheme}://")
        return address


class Config(Section):
    store: str | None = None
    """A folder or an fsspec address for the Parquet files and the manifest. By default, store/."""
    memory_limit: str | None = None
    """The memory that queries may use before they spill to disk, such as "4GB"."""
    verification: Verification = Verification()
    schedule: Schedule = Schedule()
    cluster: Cluster | None = None
    sources: list[Source] = Field(default_factory=list)

    @field_validator("memory_limit")
    @classmethod
    def _is_a_size(cls, limit: str | None) -> str | None:
        if limit is not None and _bytes(limit) < LEAST_MEMORY:
            raise ValueError('should be a size such as "4GB", and at least "200MB"')
        return limit

    @property
    def memory_bytes(self) -> int | None:
        return _bytes(self.memory_limit) if self.memory_limit else None

    def source(self, kind: Kind, name: str) -> Source:
        """The mapping for a submission such as `losses/2020/claims.csv`."""
        parts = f"inbox/{name}".lower().split("/")
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        for source in self.sources:
            pattern = source.files.lower().replace("\\", "/")
            if source.kind == kind and any(tail == pattern or fnmatchcase(tail, pattern) for tail in tails):
                return source
        return Source(kind=kind)


def _reads_a_year(date_format: str) -> bool:
    day = datetime(2020, 3, 31, tzinfo=UTC)
    try:
        return bool(
            re.search("%[Yy]", date_format) and datetime.strptime(day.strftime(date_format), date_format)
        )
    except (ValueError, re.error):
        return False


def _bytes(size: str) -> int:
    if not (found := _MEMORY.fullmatch(size.strip())):
        return 0
    return int(float(found[1]) * (1024 if found[3] else 1000) ** ("MGT".index(found[2].upper()) + 2))


def load_config(project: Project) -> Config:
    if not project.config.exists():
        return Config()
    return parse_settings(Config, read_toml(project.config), project.config)
