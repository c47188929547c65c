"""What is stale, and what stops the records from being used. Quick: it opens no Parquet file."""

import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version

from losscost.errors import CheckFailed, InputError
from losscost.records.config import Config
from losscost.records.inbox import Inbox, plan_intake, read_inbox
from losscost.records.manifest import Manifest, Submission, YearPlan, digest
from losscost.records.queries import logic_digest
from losscost.records.rules import all_rules
from losscost.records.store import Store

REPORT_FILES = ("summary.csv", "rejected.csv", "warnings.csv", "report.html")
MOST_NAMED = 10


@dataclass(frozen=True)
class Status:
    manifest: Manifest
    inbox: Inbox
    needs_landing: bool
    needs_verifying: bool
    stale_years: list[int]
    """The accident years whose history is missing or out of date."""

    @property
    def is_empty(self) -> bool:
        return not (self.inbox.files or self.manifest.current() or self.manifest.book)


def read_status(store: Store) -> Status:
    manifest, inbox = store.read(), read_inbox(store.project)
    is_unused = not (manifest.current() or manifest.book)
    is_verified = manifest.verification.signature == verification_signature(manifest, inbox, store.config)
    needs_verifying = not is_unused and (
        not is_verified
        or any(submission.status == "unverified" for submission in manifest.current().values())
    )
    needs_landing = plan_intake(manifest, inbox, store.config).changes(manifest)
    return Status(manifest, inbox, needs_landing, needs_verifying, stale_years(manifest))


def has_report(store: Store) -> bool:
    return all((store.project.results / "verification" / name).exists() for name in REPORT_FILES)


def stale_years(manifest: Manifest) -> list[int]:
    plans = manifest.book.years if manifest.book else {}
    built = {year: history.signature for year, history in manifest.history.items()}
    return sorted(year for year, plan in plans.items() if built.get(year) != year_signature(plan))


def year_signature(plan: YearPlan) -> str:
    return digest(plan.digest, plan.records, logic_digest("history"))


def check_signature(name: str, submission: Submission, config: Config) -> str:
    """Changes when a file's records must go through the record rules again."""
    source = config.source(submission.kind, name).model_dump(exclude={"files"}, exclude_defaults=True)
    return digest(name, submission.raw and submission.raw.file.sha256, source, _rules_digest())


def unchecked(manifest: Manifest, config: Config) -> dict[str, Submission]:
    """The files that must go through the record rules."""
    return {
        name: file
        for name, file in manifest.current().items()
        if file.raw and (not file.checked or file.checked.signature != check_signature(name, file, config))
    }


def tables_digest(inbox: Inbox) -> dict[str, str]:
    return {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in inbox.tables.items()}


def verification_signature(manifest: Manifest, inbox: Inbox, config: Config) -> str:
    files = [
        (check_signature(name, submission, config), submission.content, submission.forced)
        for name, submission in manifest.current().items()
    ]
    return digest(
        files,
        manifest.set_aside and sorted(manifest.set_aside.items()),
        tables_digest(inbox),
        config.verification,
    )


def require_none_stopped(manifest: Manifest) -> None:
    """Raise InputError if a file is refused, or else CheckFailed if one is held."""
    stopped = [
        (name, submission)
        for name, submission in manifest.current().items()
        if submission.status in ("refused", "held")
    ]
    stopped.sort(key=lambda entry: entry[1].status == "held")
    lines = [submission.reason for _, submission in stopped[:MOST_NAMED]]
    if len(stopped) > MOST_NAMED:
        lines.append(f"... and {len(stopped) - MOST_NAMED} more: see results/verification/summary.csv.")
    if stopped:
        raise (InputError if stopped[0][1].status == "refused" else CheckFailed)("\n".join(lines))


def require_verified(status: Status) -> None:
    """The gate in front of everything downstream."""
    require_none_stopped(status.manifest)
    if status.needs_landing or status.needs_verifying:
        raise CheckFailed(
            "The inbox or losscost.toml has changed, and the records are not yet verified. "
            "Run `losscost run`, or the jobs land_inbox, verify_records and build_history."
        )


@cache
def _rules_digest() -> str:
    # Record hashes are DuckDB's, and are compared between files.
    engine = version("duckdb").split(".")[:2]
    return digest([rule.expectation for rule in all_rules().values()], logic_digest("verification"), engine)
