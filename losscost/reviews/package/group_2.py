"""Group II: a one-way analysis in two tiers, monoline against all packages and each package against those."""

import numpy as np
import pandas as pd

from losscost.formulas import Formula, first_of, is_missing, only_if, r3, r4, where
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.reviews.common.relativities.limits import monoline
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.package.keys import ALL_PACKAGES
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.package.tables import RELATIVITIES
from losscost.reviews.rows import Rows
from losscost.reviews.sheet import Sheet
from losscost.reviews.tables import ALL


def group_2_levels(cells: Rows) -> pd.DataFrame:
    rows = cells.labelled(variable="type_of_policy")
    levels = (cells.key("type_of_policy"), ALL_PACKAGES)
    return pd.concat(rows.labelled(level=level).distinct(*RELATIVITIES.key_names) for level in levels)


def analyse_group_2(work: PackageWork, cells: Rows, levels: Sheet, averages: Sheet) -> None:
    """Every line is rounded. A type that is held at a limit is pooled with monoline, and leaves `3X`."""
    rows = levels.where(coverage="group_2")
    held = ~is_missing(rows["limit_ratio"]) & ~levels.is_given("balanced_relativity")[rows.positions]
    free, capped = rows.where(~held), rows.where(held)
    types, tiers = free.without(level=[MONOLINE, ALL_PACKAGES]), free.where(level=[MONOLINE, ALL_PACKAGES])
    mono, packages = tiers.where(level=MONOLINE), tiers.where(level=ALL_PACKAGES)
    of_types, overall = (averages.where(type_of_policy=level) for level in (ALL_PACKAGES, ALL))
    _measure(cells, rows.without(level=[MONOLINE, ALL_PACKAGES]))
    _measure(cells, mono, capped)
    members = packages.group(types, "region")
    for column in ("weight", "volume"):
        packages[column] = members.sum(types[column])
    packages["experience_ratio"] = r3(_mean(packages, types, r3(types["experience_ratio"]), types["weight"]))

    joined = tiers.group(capped.labelled(level=MONOLINE), "region", "level")
    pooled = where(
        joined.count() > 0,
        tiers["weight"] + joined.sum(capped["weight"] * capped["limit_ratio"]),
        tiers["weight"],
    )
    overall["experience_ratio"] = r3(_mean(overall, tiers, tiers["experience_ratio"], pooled))
    mean = free.lookup(overall, "experience_ratio", type_of_policy=ALL)
    free["formula_relativity"] = first_of(
        only_if(mean.values > 0, r3(r3(free["experience_ratio"]) / mean)), 1.0
    )
    constant = work.required_setting("credibility.{coverage}.type_of_policy", free)
    free["credibility"] = r3(buhlmann_credibility(free["volume"], constant))
    free["weighted_relativity"] = r3(
        credibility_weighted(free["credibility"], np.maximum(free["formula_relativity"], 0.0), 1.0)
    )

    of_types["weighted_relativity"] = r3(
        _mean(of_types, types, types["weighted_relativity"], types["weight"])
    )
    scale = types.lookup(packages, "weighted_relativity", level=ALL_PACKAGES)
    mean = types.lookup(of_types, "weighted_relativity", type_of_policy=ALL_PACKAGES)
    own = types["weighted_relativity"]
    types["balanced_relativity"] = first_of(r3(own * scale / mean), own)
    tiers["balanced_relativity"] = tiers["weighted_relativity"]
    capped["balanced_relativity"] = r3(
        capped["limit_ratio"] * monoline(capped, levels, "balanced_relativity")
    )

    tops = rows.where(held | rows.has(level=[MONOLINE, ALL_PACKAGES]))
    overall["balanced_relativity"] = r4(_mean(overall, tops, tops["balanced_relativity"], tops["weight"]))
    mean = rows.lookup(overall, "balanced_relativity", type_of_policy=ALL)
    rows["normalized_relativity"] = first_of(
        r4(rows["balanced_relativity"] / mean), rows["balanced_relativity"]
    )

    for totals, parts in ((of_types, types), (overall, tops)):
        totals["latest_aggregate_loss_cost"] = totals.group(parts, "region").sum(parts["weight"])
        totals["normalized_relativity"] = r4(
            _mean(totals, parts, parts["normalized_relativity"], parts["weight"])
        )
    for column in ("experience_ratio", "formula_relativity", "balanced_relativity"):
        of_types[column] = r3(_mean(of_types, types, types[column], types["weight"]))
    overall["formula_relativity"] = r3(_mean(overall, tiers, tiers["formula_relativity"], pooled))


def _mean(totals: Rows, parts: Rows, values: Formula, weights: Formula) -> Formula:
    return first_of(totals.group(parts, "region").mean(values, weights), 0.0)


def _measure(cells: Rows, rows: Rows, joining: Rows | None = None) -> None:
    """A type's weight, volume and ratio. The last two take in the `joining` types, restated at their
    limits."""
    own = rows.group(cells, "region", type_of_policy=rows.key("level"))
    weights, volumes = (
        np.maximum(cells[name], 0.0) for name in ("latest_aggregate_loss_cost", "aggregate_loss_cost")
    )
    rows["weight"] = own.sum(weights)
    volume = own.sum(volumes)
    ratio = first_of(own.mean(cells["experience_ratio"], weights), own.mean(cells["experience_ratio"]))
    if joining:
        others, restated = rows.group(joining, "region"), joining["limit_ratio"]
        losses = rows["weight"] * ratio + others.sum(joining["weight"] * joining["experience_ratio"])
        pool = first_of(r3(losses / (rows["weight"] + others.sum(joining["weight"] * restated))), 0.0)
        ratio = where(others.count() > 0, pool, ratio)
        volume = where(others.count() > 0, volume + others.sum(joining["volume"] * restated), volume)
    rows["volume"], rows["experience_ratio"] = volume, ratio
