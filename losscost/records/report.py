"""results/verification/: the summary by file, the rejected records, the warnings and the report."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from importlib.resources import files
from typing import Any

import jinja2

from losscost.files.csv_output import write_csv
from losscost.records.database import Database
from losscost.records.manifest import Manifest
from losscost.records.quarantine import QUARANTINE_SCHEMA
from losscost.records.rules import all_rules
from losscost.records.status import REPORT_FILES

MOST_REJECTED_LISTED = 1_000_000
MOST_WARNINGS_LISTED = 10_000
EXAMPLES = 5
_SUMMARY = (
    *("file", "kind", "status", "records", "accepted", "rejected"),
    *("dollars", "accepted_dollars", "rejected_dollars"),
)


def write_report(database: Database, manifest: Manifest) -> dict[str, int]:
    """Write the four files, and return the number of offenders by rule."""
    assert manifest.book
    checks = [submission.checked for submission in manifest.current().values() if submission.checked]
    database.attach("quarantine", [check.rejected for check in checks if check.rejected], QUARANTINE_SCHEMA)
    database.attach("findings", [manifest.book.findings])
    database.run("verification/offenders")
    by_company = database.rows("verification/offenders_by_company")
    folder, summary = database.store.project.results / "verification", _summary(manifest)
    examples: dict[str, list[dict[str, Any]]] = {}

    def listed(rejected: bool, most: int, *columns: str) -> Iterator[list[str]]:
        rules = all_rules()
        offenders = database.select("verification/offenders_listed", {"rejected": rejected, "most": most})
        for batch in offenders.to_arrow_reader(50_000):
            for row in batch.to_pylist():
                rule = rules[row["rule"]]
                row |= {"line": row["file_line"], "column": rule.column, "message": rule.message}
                if len(shown := examples.setdefault(rule.id, [])) < EXAMPLES:
                    shown.append(row)
                yield [_text(row[column]) for column in columns]

    folder.mkdir(parents=True, exist_ok=True)
    drafts = {name: folder / f".{name}.draft" for name in REPORT_FILES}
    write_csv(drafts["summary.csv"], _SUMMARY, ([_text(row[name]) for name in _SUMMARY] for row in summary))
    rejected = ("file", "line", "rule", "column", "value", "message")
    write_csv(drafts["rejected.csv"], rejected, listed(True, MOST_REJECTED_LISTED, *rejected))
    warned = ("file", "line", "rule", "company", "column", "value", "dollars", "message")
    write_csv(drafts["warnings.csv"], warned, listed(False, MOST_WARNINGS_LISTED, *warned))
    page = _template().render(
        files=summary,
        companies=manifest.book.companies,
        by_company=by_company,
        examples=examples,
        rules=all_rules(),
        verification=manifest.verification,
        most_rejected=MOST_REJECTED_LISTED,
        most_warnings=MOST_WARNINGS_LISTED,
    )
    drafts["report.html"].write_text(page, encoding="utf-8", newline="\n")
    for name, draft in drafts.items():
        draft.replace(folder / name)
    offenders: Counter[str] = Counter()
    for row in by_company:
        offenders[row["rule"]] += row["records"]
    return dict(offenders)


def _summary(manifest: Manifest) -> list[dict[str, Any]]:
    nothing = dict.fromkeys(_SUMMARY[3:6], 0) | dict.fromkeys(_SUMMARY[6:], Decimal(0))
    rows: list[dict[str, Any]] = []
    for name, submission in manifest.current().items():
        row = {"file": name, "kind": submission.kind, "status": submission.status, "note": submission.reason}
        figures: dict[str, Any] = nothing
        if (checked := submission.checked) and submission.raw:
            row["note"] = " ".join([submission.reason, *checked.notes]).strip()
            figures = {
                "records": submission.raw.records,
                "accepted": submission.raw.records - submission.rejected_records,
                "rejected": submission.rejected_records,
                "dollars": checked.dollars,
                "accepted_dollars": checked.dollars - submission.rejected_dollars,
                "rejected_dollars": submission.rejected_dollars,
            }
        rows.append(row | figures)
    for name, aside in manifest.set_aside.items():
        if name not in manifest.current():
            row = {"file": name, "kind": name.split("/")[0], "status": aside.status, "note": aside.note(name)}
            rows.append(row | nothing)
    return sorted(rows, key=lambda row: row["file"])


def _text(value: object) -> str:
    if isinstance(value, Decimal):
        whole, _, fraction = f"{value + 0:f}".partition(".")
        return f"{whole}.{fraction.rstrip('0'):0<2}"
    return "" if value is None else str(value)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["whole"] = lambda value: "" if value is None else f"{round(value):,}"
    return environment.from_string((files("losscost.records") / "report.html").read_text(encoding="utf-8"))
