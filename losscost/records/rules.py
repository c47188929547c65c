"""The verification rules. Each is defined once, in a Great Expectations suite, and compiled here to SQL."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

# A suite tests the columns that sql/verification/<suite>.sql derives. `record` applies to both kinds.
TIERS = {
    "file": ("files",),
    "record": ("record", "premium", "losses"),
    "across records": ("repeats", "occurrences", "policies"),
    "reasonableness": ("quarters", "statement", "dates"),
}


@dataclass(frozen=True)
class Rule:
    id: str
    tier: str
    suite: str
    column: str
    """The column whose value a report shows."""
    message: str
    expectation: dict[str, Any]

    @property
    def violation(self) -> str:
        """SQL that is true for a row that breaks the rule. As in GX, a null breaks only `not_be_null`."""
        kind, arguments = self.expectation["type"], dict(self.expectation["kwargs"])
        column = _name(arguments.pop("column", None) or arguments.pop("column_A"))
        if kind == "expect_column_values_to_not_be_null":
            tests = [f"{column} is null"]
        elif kind == "expect_column_values_to_be_in_set":
            tests = [f"{column} not in ({', '.join(map(_literal, arguments.pop('value_set')))})"]
        elif kind == "expect_column_values_to_be_between":
            signs = {"min_value": "<=" if arguments.pop("strict_min", False) else "<", "max_value": ">"}
            tests = [f"{column} {s} {_literal(arguments.pop(b))}" for b, s in signs.items() if b in arguments]
        elif (
            kind == "expect_column_pair_values_a_to_be_greater_than_b"
            and arguments.pop("ignore_row_if", None) == "either_value_is_missing"
        ):
            sign = "<" if arguments.pop("or_equal", False) else "<="
            tests = [f"{column} {sign} {_name(arguments.pop('column_B'))}"]
        else:
            raise NotImplementedError(f"Rule {self.id}: {kind} has no SQL form.")
        if arguments:
            raise NotImplementedError(f"Rule {self.id}: {', '.join(arguments)} has no SQL form.")
        return " or ".join(tests)


@cache
def suite_rules(suite: str) -> tuple[Rule, ...]:
    """The rules that apply to the rows of a suite's query."""
    tier = next(tier for tier, suites in TIERS.items() if suite in suites)
    text = (files("losscost.expectations") / f"{suite}.json").read_text(encoding="utf-8")
    own = tuple(
        Rule(meta["rule"], tier, suite, meta["column"], meta["message"], entry)
        for entry in json.loads(text)["expectations"]
        for meta in [entry["meta"]]
    )
    return (*suite_rules("record"), *own) if suite in ("premium", "losses") else own


@cache
def all_rules() -> dict[str, Rule]:
    return {rule.id: rule for suites in TIERS.values() for suite in suites for rule in suite_rules(suite)}


def rejectable_rules() -> list[str]:
    return sorted(rule.id for rule in all_rules().values() if rule.tier == "across records")


def broken_rules_sql(suite: str) -> str:
    """An integer whose bit n is set when a row breaks the suite's rule n."""
    rules = suite_rules(suite)
    bits = (f"case when {rule.violation} then {1 << n}::bigint else 0 end" for n, rule in enumerate(rules))
    return " | ".join(bits)


def broken_rules(suite: str, bits: int) -> list[Rule]:
    return [rule for n, rule in enumerate(suite_rules(suite)) if bits >> n & 1]


def _name(column: str) -> str:
    return '"' + column.replace('"', '""') + '"'


def _literal(value: object) -> str:
    return "'" + value.replace("'", "''") + "'" if isinstance(value, str) else json.dumps(value)
