"""Writes docs/rules.md from the suites in expectations/."""

from pathlib import Path

from losscost.records.rules import TIERS, all_rules

INTRODUCTION = """\
# Verification rules

<!-- Written by docs/reference/rules.py from expectations/. Edit those, then run `make docs`. -->

Each rule is defined once, as an expectation in a Great Expectations suite in `expectations/`. DuckDB
applies it to every record. Great Expectations runs the same suites on up to 50,000 new records a run (above
that, on evenly spaced samples of the quarantined and the accepted), on every file's totals, and on up to
2,000 rows of each other suite. If the two disagree on any row, nothing is accepted.
"""
EFFECTS = {
    "file": """\
A file that cannot be read, lacks a required column, or has dates or decimals that can be read two ways
is **refused**, as is one that breaks F01 or F02 (exit status 2). One that breaks F03 to F05 is **held**
(exit status 1). Either way none of it is used, no review runs, and the last results stay.""",
    "record": """\
The record is **quarantined** and listed in `rejected.csv` under every rule that it breaks. Rules that
begin with R apply to both kinds, P to premium and L to losses.""",
    "across records": """\
A **warning**, listed in `warnings.csv`; the record is used. To reject a rule's offenders instead, name
it in `losscost.toml`: `[verification]` `reject = ["A01"]`. They then count toward the tolerance. A07
applies once the store has any premium.""",
    "reasonableness": """\
A **warning**. S01 to S03 compare each company and coverage with its quarter before, where there are at
least 200 records or payments.""",
}


def page() -> str:
    parts = [INTRODUCTION]
    for tier in TIERS:
        rows = [f"| {r.id} | {r.message} |" for r in all_rules().values() if r.tier == tier]
        table = "\n".join(["| rule | what is wrong, and the mend |", "|---|---|", *rows])
        parts.append(f"## {tier.capitalize()}\n\n{EFFECTS[tier]}\n\n{table}\n")
    return "\n".join(parts)


if __name__ == "__main__":
    (Path(__file__).parents[1] / "rules.md").write_text(page(), encoding="utf-8", newline="\n")
