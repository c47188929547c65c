"""The file rules: control totals, tolerances and replacements decide whether a file is accepted."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pyarrow as pa

from losscost.records.audit import Audit
from losscost.records.database import Database
from losscost.records.manifest import Manifest, Submission
from losscost.records.rules import broken_rules

_REFUSING = ("F01", "F02")


def judge_files(
    database: Database,
    manifest: Manifest,
    controls: Mapping[str, Mapping[str, Decimal]],
    excluded: Mapping[str, Mapping[str, Any]],
    audit: Audit,
) -> None:
    """Set the status of every file that the record rules have seen. `excluded` adds later rejections."""
    submissions = {name: submission for name, submission in manifest.current().items() if submission.checked}
    tolerance = database.store.config.verification.tolerance
    totals, details = [], {}
    for name, submission in submissions.items():
        row, details[name] = _totals(submission, manifest, controls.get(name, {}), excluded.get(name, {}))
        totals.append(row | {"file": name, "tolerance": tolerance})
    if not totals:
        return
    database.connection.register("file_totals", pa.Table.from_pylist(totals))
    judged = database.judged("files").to_arrow_table()
    audit.add("files", judged)
    for name, bits in zip(judged["file"].to_pylist(), judged["broken"].to_pylist(), strict=True):
        submission = submissions[name]
        submission.status, submission.reason = "accepted", ""
        for rule in broken_rules("files", bits)[:1]:
            submission.status = "refused" if rule.id in _REFUSING else "held"
            detail = details[name][rule.id] + (
                f"; the tolerance is {tolerance * 100:g}%" * (rule.id in ("F03", "F04"))
            )
            message = rule.message.replace("FILE", name)
            submission.reason = f"{name} is {submission.status} ({rule.id}: {detail}). {message}"


def _totals(
    submission: Submission, manifest: Manifest, stated: Mapping[str, Decimal], excluded: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The figures that the rules test, and for each rule the words that would explain its failure."""
    checked, raw = submission.checked, submission.raw
    assert checked and raw
    rejected = submission.rejected_records = checked.rejected_records + excluded.get("records", 0)
    submission.rejected_dollars = checked.rejected_dollars + excluded.get("dollars", 0)
    rejected_gross = checked.rejected_gross_dollars + excluded.get("gross_dollars", 0)
    read = checked.totals | {"records": Decimal(raw.records)}
    control_difference, control = _difference(read, stated)
    total_row_difference, total_row = _difference(read, checked.total_row)
    earlier = manifest.submissions.get(submission.replaces or "")
    dropped = []
    if earlier and earlier.checked and earlier.content != submission.content and not submission.forced:
        dropped = sorted(set(earlier.checked.quarters) - set(submission.quarters))
    figures = {
        "control_difference": control_difference,
        "total_row_difference": total_row_difference,
        "records": raw.records,
        "rejected_records": rejected,
        "gross_dollars": float(checked.gross_dollars),
        "rejected_gross_dollars": float(rejected_gross),
        "dropped_quarters": len(dropped),
    }
    return figures, {
        "F01": control,
        "F02": total_row,
        "F03": f"{rejected:,} of {raw.records:,} records",
        "F04": f"${rejected_gross:,.0f} of ${checked.gross_dollars:,.0f}, ignoring signs",
        "F05": f"it lacks {', '.join(dropped[:8])}{', ...' * (len(dropped) > 8)}",
    }


def _difference(read: Mapping[str, Decimal], stated: Mapping[str, Decimal]) -> tuple[float, str]:
    """The first difference beyond rounding: to the dollar if a total is stated so, else to the cent."""
    for name, total in stated.items():
        difference = abs(read.get(name, Decimal(0)) - total)
        if difference > Decimal("0.5" if total == int(total) else "0.005"):
            places = 0 if name == "records" else 2
            return float(
                difference
            ), f"{name} {read.get(name, 0):,.{places}f} read, {total:,.{places}f} stated"
    return 0.0, ""
