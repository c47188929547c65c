"""Factors that the actuary selects."""

import numpy as np

from losscost.formulas import Formula, only_if
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.rows import Rows


def selected_factors(work: IlfWork, rows: Rows) -> Formula:
    """Each row's entry of `[[selections]]`, missing where it has none."""
    has_aggregate = "aggregate_limit" in rows.sheet.table.key_names
    entry = np.full(len(rows), -1)
    for number, choice in enumerate(work.settings.selections):
        if (choice.aggregate_limit is not None) == has_aggregate:
            keys = choice.model_dump(include={"ilf_table", "limit", "aggregate_limit"}, exclude_none=True)
            if not (named := rows.has(**keys)).any():
                cell = ", ".join(f"{key} = {level}" for key, level in keys.items())
                raise work.error(None, f"selections.{number}: no factor has {cell}. Mend it, or take it out.")
            entry[named] = number
    return only_if(entry >= 0, work.setting("selections.{entry}.factor", rows.labelled(entry=entry)))
