"""Verification in its four tiers, for whatever has changed since the last one."""

from losscost.records.audit import Audit
from losscost.records.book import check_book
from losscost.records.controls import read_control_totals, read_statement
from losscost.records.database import open_database
from losscost.records.file_rules import judge_files
from losscost.records.inbox import read_inbox
from losscost.records.manifest import Manifest, SetAside, digest
from losscost.records.quarantine import check_records
from losscost.records.report import write_report
from losscost.records.status import tables_digest, unchecked, verification_signature
from losscost.records.store import Store


def verify(store: Store, with_gx: bool = True) -> Manifest:
    """Give every landed file its status, and write the report. Raises nothing for a held or refused file."""
    with store.writing() as manifest, open_database(store) as database, Audit(with_gx) as audit:
        inbox, config = read_inbox(store.project), store.config
        controls, notes = read_control_totals(inbox, [*manifest.current().keys() | manifest.set_aside.keys()])
        changed = unchecked(manifest, config)
        check_records(database, changed, audit)
        _set_aside_respellings(manifest)
        judge_files(database, manifest, controls, {}, audit)

        passed = [submission for submission in manifest.current().values() if submission.status == "accepted"]
        signature = digest(
            [submission.checked.signature for submission in passed if submission.checked],
            config.verification.reject,
            tables_digest(inbox).get("financial_statement"),
        )
        is_new_book = manifest.book is None or manifest.book.signature != signature
        if manifest.book is None or is_new_book:
            manifest.book = check_book(store, passed, read_statement(inbox), signature, audit)
        database.attach("excluded", [manifest.book.excluded])
        if excluded := {row["file"]: row for row in database.rows("verification/excluded_totals")}:
            judge_files(database, manifest, controls, excluded, audit)

        if is_new_book or any(submission.checked for submission in changed.values()):
            manifest.verification.audit = audit.run(database)
        _admit(manifest)
        notes += [
            f"inbox/{name} is not read: it is in neither premium/ nor losses/." for name in inbox.strays
        ]
        manifest.verification.notes = notes
        manifest.verification.offenders = write_report(database, manifest)
        manifest.verification.signature = verification_signature(manifest, inbox, config)
    return manifest


def _set_aside_respellings(manifest: Manifest) -> None:
    """The same records in another order, format or encoding are the same submission."""
    originals: dict[str, str] = {}
    current = manifest.current()
    for name in sorted(
        current, key=lambda name: (name in manifest.arrivals and not current[name].replaces, name)
    ):
        submission = current[name]
        if not (submission.checked and submission.raw and submission.raw.records):
            continue
        original = originals.setdefault(submission.checked.records_digest, name)
        if original != name and name in manifest.arrivals and not submission.replaces:
            del manifest.arrivals[name]
            manifest.set_aside[name] = SetAside(
                status="duplicate", content=submission.content, original=original
            )
            current[original].other_names.append(name)
            current[original].other_contents.append(submission.content)


def _admit(manifest: Manifest) -> None:
    """Accepted arrivals become submissions, in place of those that they replace."""
    for name, arrival in list(manifest.arrivals.items()):
        if arrival.status == "accepted":
            if arrival.replaces and (earlier := manifest.submissions.pop(arrival.replaces, None)):
                names = {*arrival.other_names, *earlier.other_names, arrival.replaces}
                contents = {*arrival.other_contents, *earlier.other_contents, earlier.content}
                arrival.other_names = sorted(names - {name})
                arrival.other_contents = sorted(contents - {arrival.content})
            arrival.replaces, arrival.forced = None, False
            manifest.submissions[name] = manifest.arrivals.pop(name)
    if manifest.book and not manifest.arrivals:
        manifest.history = {
            year: files for year, files in manifest.history.items() if year in manifest.book.years
        }
