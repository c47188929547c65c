"""A batch of exactly so many records: whole policies with all their claims, and a few faulty extras."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from losscost.simulate import scope
from losscost.simulate.losses import AMOUNTS, draw_losses
from losscost.simulate.policies import draw_policies
from losscost.simulate.premium import draw_premium
from losscost.simulate.world import World

FAULTS = {
    "premium": ("unknown_state", "blank_class", "expiration_before_effect", "opposite_signs"),
    "losses": ("unknown_state", "blank_class", "accident_after_booking", "foreign_loss_type"),
}
SOUND = -1
_FAULTY_SHARE = 0.002
_FAULTY_CENTS = 5_000
_RECORDS_A_FAULT = 50  # at least, in a file; and as many times the faulty dollars are written or paid there


@dataclass(frozen=True)
class Batch:
    """`policy` in a record is a row of `policies`. `file` numbers the company and the accounting quarter."""

    policies: pd.DataFrame
    premium: pd.DataFrame
    losses: pd.DataFrame


def draw_batch(world: World, number: int, records: int) -> Batch:
    rng = np.random.default_rng([world.seed, 2, number])
    faults = round(records * _FAULTY_SHARE)
    wanted = 1.08 * records / world.records_a_policy
    while len((drawn := _draw(rng, world, wanted)).premium) + len(drawn.losses) < records:
        wanted *= 1.3
    batch = _first_policies(drawn, records - faults)
    share = len(batch.premium) / (len(batch.premium) + len(batch.losses))
    premium = _with_faults(rng, batch.premium, "premium", int(faults * share))
    losses = _with_faults(rng, batch.losses, "losses", int(faults * (1 - share)))
    return Batch(batch.policies, _in_instalments(rng, premium, records - len(losses)), losses)


def _draw(rng: np.random.Generator, world: World, wanted: float) -> Batch:
    policy_parts, premium_parts, loss_parts = [], [], []
    first_policy = first_occurrence = 0
    for index, study in enumerate(world.studies):
        segment = study.segment
        count = int(np.ceil(wanted * segment.policy_share))
        policies = draw_policies(rng, world.market, segment, count)
        premium, losses = (
            draw_premium(rng, segment, policies),
            draw_losses(rng, world.market, segment, policies),
        )
        columns = {field.name: getattr(policies, field.name) for field in fields(policies)}
        policy_parts.append(
            pd.DataFrame(columns | {"study": index, "turn": (np.arange(count) + 0.5) / count})
        )
        premium_parts.append(premium.assign(policy=premium["policy"] + first_policy))
        loss_parts.append(
            losses.assign(
                policy=losses["policy"] + first_policy, occurrence=losses["occurrence"] + first_occurrence
            )
        )
        first_policy += count
        first_occurrence += int(losses["occurrence"].to_numpy().max(initial=0)) + 1
    return Batch(
        *(pd.concat(parts, ignore_index=True) for parts in (policy_parts, premium_parts, loss_parts))
    )


def _first_policies(batch: Batch, records: int) -> Batch:
    """As many whole policies as fit, the segments taking turns."""
    owners = np.concatenate([batch.premium["policy"], batch.losses["policy"]])
    order = np.argsort(batch.policies["turn"].to_numpy(), kind="stable")
    kept = np.empty(len(order), dtype=bool)
    kept[order] = np.cumsum(np.bincount(owners, minlength=len(order))[order]) <= records
    company = batch.policies["company"].to_numpy()

    def filed(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[kept[rows["policy"]]].reset_index(drop=True)
        quarter = scope.month_of(rows["accounting_date"]) // 3
        return rows.assign(file=quarter * len(scope.COMPANIES) + company[rows["policy"]], fault=SOUND)

    return Batch(batch.policies, filed(batch.premium), filed(batch.losses))


def _with_faults(rng: np.random.Generator, rows: pd.DataFrame, kind: str, count: int) -> pd.DataFrame:
    """Add small spoiled copies, only to files that stay far inside the tolerance with them."""
    amount = "premium" if kind == "premium" else "paid_indemnity"
    file = rows["file"].to_numpy()
    room = np.minimum(np.bincount(file), np.bincount(file, rows[amount]) / _FAULTY_CENTS) // _RECORDS_A_FAULT
    copies = rows.iloc[rng.choice(len(rows), min(count, len(rows)), replace=False)]
    copies = copies[copies.groupby("file").cumcount().to_numpy() < room[copies["file"]]].copy()
    copies["fault"] = rng.integers(len(FAULTS[kind]), size=len(copies))
    fault = np.array(FAULTS[kind])[copies["fault"]]
    if kind == "premium":
        copies["exposure"] = np.where(fault == "opposite_signs", -100, 100)
        copies["expiration_date"] -= np.where(fault == "expiration_before_effect", 730, 0)
    else:
        copies[list(AMOUNTS)] = 0
        early = fault == "accident_after_booking"
        copies["accident_date"] = np.where(early, copies["accounting_date"] + 30, copies["accident_date"])
    copies[amount] = _FAULTY_CENTS
    return pd.concat([rows, copies], ignore_index=True)


def _in_instalments(rng: np.random.Generator, premium: pd.DataFrame, records: int) -> pd.DataFrame:
    """Make up the count by booking some premium in two unequal parts, which changes no total."""
    while (short := records - len(premium)) > 0:
        sound = np.flatnonzero(
            (premium["fault"] == SOUND) & (premium["exposure"] >= 10) & (premium["premium"] >= 10)
        )
        split = rng.choice(sound, min(short, len(sound)), replace=False)
        part = premium.iloc[split].copy()
        part[["exposure", "premium"]] = part[["exposure", "premium"]] * 3 // 10
        premium.loc[part.index, ["exposure", "premium"]] -= part[["exposure", "premium"]]
        premium = pd.concat([premium, part], ignore_index=True)
    return premium
