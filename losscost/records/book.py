"""The rules that look at all the records together: across records, and reasonableness."""

import pyarrow as pa

from losscost.records.audit import OTHER_ROWS, Audit
from losscost.records.database import Database, open_database
from losscost.records.manifest import Book, CompanyVolume, Submission, YearPlan
from losscost.records.rules import TIERS, suite_rules
from losscost.records.store import Store


def check_book(
    store: Store, submissions: list[Submission], statement: pa.Table, signature: str, audit: Audit
) -> Book:
    has_balances = any(submission.checked and submission.checked.has_balances for submission in submissions)
    with open_database(store) as database:
        database.run("verification/start_findings")
        database.attach_records(submissions)
        database.connection.register("statement", statement)
        # Repeats go first: if they are rejected, they must not also overdraw a reserve.
        _judge(database, "repeats", audit)
        if has_balances:
            database.run("history/balances")
        database.run("verification/suspects")
        _judge(database, "occurrences", audit)
        _judge(database, "policies", audit)
        if has_balances and store.config.verification.reject:
            database.run("history/balances")
        database.run("verification/moved")
        database.run("verification/volumes")
        for suite in TIERS["reasonableness"]:
            _judge(database, suite, audit)
        quarters: dict[str, dict[str, str]] = {}
        for row in database.rows("verification/quarter_digests"):
            quarters.setdefault(row["line"], {})[row["quarter"]] = row["digest"]
        return Book(
            signature=signature,
            findings=database.save("verified", "findings"),
            excluded=database.save("verified", "excluded"),
            moved=database.save("verified", "moved"),
            years={
                row["history_year"]: YearPlan(
                    digest=row["digest"], records=row["records"], submissions=row["files"]
                )
                for row in database.rows("verification/year_digests")
            },
            quarters=quarters,
            companies=[CompanyVolume(**row) for row in database.rows("verification/company_volumes")],
        )


def _judge(database: Database, suite: str, audit: Audit) -> None:
    rejecting = database.store.config.verification.reject
    rules = [
        {"rule": rule.id, "bit": 1 << bit, "rejects": rule.id in rejecting}
        for bit, rule in enumerate(suite_rules(suite))
    ]
    database.connection.register("rules", pa.Table.from_pylist(rules))
    database.judged(suite).to_table("judged")
    audit.add(suite, database.select("verification/audit_sample", {"rows": OTHER_ROWS}).to_arrow_table())
    database.run("verification/add_findings")
