"""Rating every row of a policy file."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite

import pandas as pd

from losscost.errors import InputError
from losscost.methods.arrays import divide
from losscost.methods.rounding import round_half_up
from losscost.rating.build_up import BuildUp, NotRated, Pair
from losscost.rating.manual import Manual, line_of
from losscost.rating.policies import Policy, PolicyFile
from losscost.rating.stored import StoredReview

LARGEST_MULTIPLIER = 100
RISK = (
    "row",
    "company",
    "policy_id",
    "line",
    "coverage",
    "state",
    "territory",
    "class_code",
    "type_of_policy",
)
TERMS = ("limit", "aggregate_limit", "deductible", "exposure")
REVISED = BuildUp._fields[1:4]
"""The figures that differ between the manuals."""
FACTORS = BuildUp._fields[5:]
_FIGURES = ["unit", *FACTORS, "loss_cost_multiplier"] + [
    f"{m}_{name}" for name in REVISED for m in Pair._fields
]


@dataclass(frozen=True)
class RatedBook:
    rows: pd.DataFrame
    """Every row of the file, with its build-up and premiums, or else a `reason`."""
    reviews: list[StoredReview]
    notes: list[str]


def loss_cost_multiplier(given: float | None, expenses: float | None, profit: float | None) -> float | None:
    """The given multiplier, or 1 / (1 - expenses - profit), or None with neither."""
    if expenses is not None or profit is not None:
        if given is not None or expenses is None or profit is None:
            raise InputError("Give either --multiplier, or both --expenses and --profit.")
        if not (0 <= expenses < 1 and profit > -1 and expenses + profit < 1 - 1 / LARGEST_MULTIPLIER):
            raise InputError(
                f"--expenses {expenses:g} and --profit {profit:g} must be shares of premium, such as 0.27 "
                "and 0.05, that leave something for losses."
            )
        return 1 / (1 - expenses - profit)
    if given is not None and not (isfinite(given) and 0 < given <= LARGEST_MULTIPLIER):
        raise InputError(f"--multiplier {given:g} must be above 0 and at most 100, such as 1.45.")
    return given


def rate_book(
    file: PolicyFile, reviews: Mapping[tuple[str, str], StoredReview], multiplier: float | None = None
) -> RatedBook:
    """`multiplier` applies to every row. Without it, each row has its own, or else all have 1."""
    manual, notes = Manual(reviews, has_limits="limit" in file.columns), []
    has_own = any(policy.loss_cost_multiplier == policy.loss_cost_multiplier for policy in file.policies)
    if multiplier is None and not has_own:
        multiplier = 1.0
        notes.append("No --multiplier, or --expenses and --profit, is given: premiums are bare loss costs.")
    elif multiplier is not None and has_own:
        notes.append(f"The file's loss_cost_multiplier is not used: every row takes {multiplier:.4g}.")
    if "limit" not in file.columns:
        notes.append("The file has no limit column, so every policy is rated at the basic limit.")
    if file.ignored:
        notes.append(f"These columns are not used: {', '.join(file.ignored)}.")

    rows = pd.DataFrame(file.policies)[[*RISK, *TERMS]].assign(line=list(map(line_of, file.policies)))
    found = pd.DataFrame(
        [_rated(manual, policy, multiplier) for policy in file.policies],
        columns=["reason", "segment", *_FIGURES],
    )
    rows = pd.concat([rows, found.drop(columns="reason")], axis="columns")
    for name in Pair._fields:
        rows[f"{name}_premium"] = round_half_up(premium(rows, name, name, name), 2)
    rows["change"] = divide(rows["revised_premium"], rows["current_premium"]) - 1
    rows["reason"] = found["reason"]
    return RatedBook(
        rows, sorted(manual.used, key=lambda review: review.folder), notes + sorted(manual.notes)
    )


def _rated(manual: Manual, policy: Policy, multiplier: float | None) -> tuple[str | float, ...]:
    multiplier = multiplier or policy.loss_cost_multiplier
    try:
        found = manual.build_up(policy)
        if not 0 < multiplier <= LARGEST_MULTIPLIER:
            raise NotRated("no loss_cost_multiplier: the cell is blank, or not between 0 and 100")
    except NotRated as reason:
        return (str(reason), "", *[float("nan")] * len(_FIGURES))
    return (
        "",
        found.segment,
        *found[4:],
        multiplier,
        *found.loss_cost,
        *found.limit_factor,
        *found.package_factor,
    )


def premium(rows: pd.DataFrame, *manuals: str) -> "pd.Series[float]":
    """Unrounded, taking the loss cost, the limit factor and the package factor each from its own manual."""
    amount = rows["exposure"] / rows["unit"]
    for name in (*(f"{manual}_{name}" for manual, name in zip(manuals, REVISED, strict=True)), *FACTORS):
        amount = amount * rows[name]
    return amount * rows["loss_cost_multiplier"]
