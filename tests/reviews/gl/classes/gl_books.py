"""The filing with random class experience in three states, and nothing given."""

import itertools
from functools import cache

import numpy as np
import pandas as pd

from tests.reviews.filings import changed, filed_inputs

STATES = ["SD", "NY", "ZZ"]
W, P, X = "latest_aggregate_loss_cost", "aggregate_loss_cost", "experience_ratio"
GROUPS = {
    "mc": ["30", "32", "33"],
    "olt": ["01", "03", "13"],
    "products": ["03", "04"],
    "local_products": ["01", "02"],
}
NOT_GIVEN = [
    "relativities",
    "class_group_relativities",
    "class_variances",
    "build_back",
    "class_group_changes",
]


@cache
def tables():
    rng, rows = (
        np.random.default_rng(7),
        {name: [] for name in ("plan", "costs", "cells", "classes", "years")},
    )
    for segment, groups in GROUPS.items():
        premises = segment in ("mc", "olt")
        places = ["001", "002"] if premises else ["all"]
        for group, number in itertools.product(groups, range(6)):
            code, differential = f"1{group}{number:02d}", round(rng.uniform(0.3, 5), 2)
            rows["plan"].append((segment, code, group, differential if premises else np.nan))
            for region, place in itertools.product(STATES + ["multistate"] * (segment == "products"), places):
                rows["costs"].append(
                    (region, segment, code, place, round(differential * rng.uniform(0.5, 0.9), 2))
                )
                if region != "multistate":
                    rows["classes"].append(
                        (region, segment, code, place, rng.uniform(1e3, 1e5), np.nan, np.nan)
                    )
            if not premises and number:
                volumes, losses = rng.uniform(1e5, 1e6, 5), rng.gamma(4, 1e5, 5) * rng.uniform(0.4, 2)
                rows["years"] += [(segment, code, 2015 + n, volumes[n], losses[n]) for n in range(5)]
                ratio = losses.sum() / volumes.sum()
                rows["classes"].append(
                    ("multistate", segment, code, "all", volumes[-1], volumes.sum(), ratio)
                )
        for key in itertools.product(
            STATES, [segment], ["10", "34", "36"], groups, places if segment == "olt" else ["all"]
        ):
            latest = rng.uniform(1e4, 5e5)
            rows["cells"].append(
                (*key, latest, latest * rng.uniform(4, 6), rng.gamma(8, 1 / 8), rng.integers(0, 900))
            )
    place = ["region", "segment", "class_code", "territory"]
    return {
        "class_plan": pd.DataFrame(
            rows["plan"], columns=["segment", "class_code", "class_group", "differential"]
        ),
        "current_loss_costs": pd.DataFrame(rows["costs"], columns=[*place, "loss_cost"]),
        "classes": pd.DataFrame(rows["classes"], columns=[*place, W, P, X]),
        "class_years": pd.DataFrame(
            rows["years"], columns=["segment", "class_code", "accident_year", P, "losses"]
        ),
        "cells": pd.DataFrame(rows["cells"], columns=filed_inputs("gl").tables["cells"].columns),
        "statewide_indication": pd.DataFrame(
            [
                (state, segment, change)
                for state in STATES
                for segment, change in (("mc", 0.04), ("olt", -0.03))
            ]
            + [("multistate", "products", -0.05), ("multistate", "local_products", 0.08)],
            columns=["region", "segment", "indicated_change"],
        ),
        "class_loss_costs": None,
    }


def book(*overrides, states=STATES, given=None, **changes):
    """Only the class steps run, since the indication is supplied."""
    own = {
        name: change(tables()[name].copy()) if callable(change) else change
        for name, change in changes.items()
    }
    dates = [f"state.{state}.prior_effective_date=2020-06-01" for state in states]
    plain = ["classes.group_factors=[]", "classes.adjustments=[]", f"states={states}", *dates]
    return changed("gl", *plain, *overrides, given=dict.fromkeys(NOT_GIVEN) | (given or {}), **tables() | own)


def rows(calculation, table, **keys):
    return calculation[table].frame()[calculation[table].has(**keys)].reset_index(drop=True)


def warnings(calculation):
    calculation["change_summary"]
    return [note.text for notes in calculation._notes.values() for note in notes if note.warning]
