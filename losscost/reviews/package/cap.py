"""The cap on package factors, its offset, and the implicit factors that then average to them.

Both loops are laid out for as many rounds as they can ever need, so the workbook follows any change.
"""

import numpy as np
import pandas as pd

from losscost.formulas import first_of, where
from losscost.reviews.package.factor_tables import CAP_ROUNDS, REBALANCING_ROUNDS
from losscost.reviews.package.keys import with_part
from losscost.reviews.package.settings import PackageWork, implicit_limits
from losscost.reviews.rows import Rows

_PART = ("state", "type_of_policy", "part")


def _rounds(rows: Rows, last: np.ndarray, keys: list[str], first: int) -> list[pd.DataFrame]:
    numbers = range(first, int(last.max(initial=0)) + 1)
    return [rows.where(last >= number).labelled(round=number).distinct(*keys) for number in numbers]


def offset_the_cap(work: PackageWork, parts: Rows) -> None:
    """Fill `capped_factor` of the parts with volume. Each round uses up the loss or caps a further type."""
    cap, last = work.setting("limits.maximum_package_factor"), parts.group(parts, "state", "part").count() - 1
    sheet = work.sheet(CAP_ROUNDS, *_rounds(parts, last, CAP_ROUNDS.key_names, 0))

    rows = sheet.where(round=0)
    other = rows.labelled(part=np.where(rows.has(part="property"), "liability", "property"))
    own, theirs = (
        first_of(
            (side.lookup(parts, "indicated_factor") - cap) * side.lookup(parts, "monoline_loss_cost"), 0.0
        )
        for side in (rows, other)
    )
    rows["offered"] = np.maximum(theirs, 0.0)
    raised = rows.lookup(parts, "indicated_factor") + rows["offered"] / rows.lookup(
        parts, "monoline_loss_cost"
    )
    rows["factor"] = np.minimum(raised, cap)
    rows["left_over"] = np.maximum(own + np.minimum(theirs, 0.0), 0.0)

    for number in range(1, int(last.max(initial=0)) + 1):
        before, rows = rows, sheet.where(round=number)
        factor, volume = (
            rows.lookup(before, "factor", round=number - 1),
            rows.lookup(parts, "monoline_loss_cost"),
        )
        movable = factor * volume - rows.lookup(parts, "fixed_revenue")
        # Less than a cent is the binary noise of a part that has only multistate coverages.
        rows["movable_revenue"] = where((factor < cap) & (movable >= 0.01), movable, 0.0)
        pool = rows.group(before, "state", "part").sum(before["left_over"])
        room = rows.group(rows, "state", "part").sum(rows["movable_revenue"])
        rows["offered"] = pool * rows["movable_revenue"] / np.maximum(room, 0.01)
        raised = factor + rows["offered"] / volume
        rows["factor"] = np.minimum(raised, cap)
        rows["left_over"] = np.maximum(raised - cap, 0.0) * volume
    parts["capped_factor"] = parts.lookup(sheet, "factor", round=last)


def rebalance(work: PackageWork, coverages: Rows, parts: Rows) -> None:
    """Fill `capped_factor` of the coverages that may move. Each round is the last or holds a further one."""
    lowest, highest = implicit_limits(work)
    last = coverages.group(coverages, *_PART).count()
    sheet = work.sheet(REBALANCING_ROUNDS, *_rounds(coverages, last, REBALANCING_ROUNDS.key_names, 1))
    for number in range(1, int(last.max(initial=0)) + 1):
        rows = with_part(sheet.where(round=number))
        indicated, volume = (
            rows.lookup(coverages, name) for name in ("indicated_factor", "monoline_loss_cost")
        )
        free = first_of(rows.lookup(sheet, "free", round=number - 1), 1.0)
        before = first_of(rows.lookup(sheet, "factor", round=number - 1), indicated)
        needed = rows.lookup(parts, "capped_factor") * rows.lookup(parts, "monoline_loss_cost")
        needed, part = needed - rows.lookup(parts, "fixed_revenue"), rows.group(rows, *_PART)
        if number > 1:
            needed = needed - part.sum((1 - free) * before * volume)
        movable = part.sum(free * indicated * volume)
        rows["scale"] = where(movable > 0, needed / np.maximum(movable, 1e-9), 1.0)
        scaled = indicated * rows["scale"]
        rows["factor"] = where((free > 0) & (movable > 0), np.clip(scaled, lowest, highest), before)
        rows["free"] = where((scaled < lowest) | (scaled > highest), 0.0, free)
    coverages["capped_factor"] = coverages.lookup(sheet, "factor", round=last)
