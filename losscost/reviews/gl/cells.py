"""Cells and classes, from the sums of records and the review's own factors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from losscost.formulas import stated
from losscost.methods.arrays import divide
from losscost.methods.rounding import round_half_up
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.cell_factors import EXPOSURE_FACTORS, LOSS_FACTORS, relativity_years
from losscost.reviews.gl.cell_sources import pooled_from
from losscost.reviews.gl.inputs import CELLS, CLASS_YEARS, CLASSES
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, PRODUCTS, by_segment
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.sums import CELL_EXPOSURES, CELL_LOSSES, CLASS_EXPOSURES, CLASS_LOSSES
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Table

_AMOUNTS = ["latest_aggregate_loss_cost", "aggregate_loss_cost", "losses", "occurrences"]
_HOW = {
    "latest_aggregate_loss_cost": "the latest year's loss costs times their exposure_factors, added up",
    "aggregate_loss_cost": "the loss costs times their exposure_factors, added up",
    "losses": "the losses with their loss_factors, added up",
    "experience_ratio": "the losses with their loss_factors, over the aggregate loss cost",
    "occurrences": "the years' occurrences, added up",
}


@step("indication", reads=[CELL_EXPOSURES, CELL_LOSSES, EXPOSURE_FACTORS, LOSS_FACTORS], writes=[CELLS])
def pool_cells(work: GlWork) -> None:
    """The developed and trended losses and loss costs of several years are pooled by type of policy, class
    group and place. They are the data of the relativities."""
    if not work.supplied(CELL_EXPOSURES):
        columns = ", ".join(column.name for column in (*CELLS.keys, *CELLS.columns))
        raise work.error(
            CELLS, f"it is missing. Add it, with the columns {columns}. Or put records in inbox/."
        )
    amounts = pd.concat([_loss_costs(work, CELL_EXPOSURES), _losses(work, CELL_LOSSES)])
    everywhere = amounts[amounts["segment"] == LOCAL_PRODUCTS].assign(region=MULTISTATE)
    _write(work, CELLS, _totals(pd.concat([amounts, everywhere]), CELLS.key_names))


@step(
    "indication",
    reads=[CLASS_EXPOSURES, CLASS_LOSSES, EXPOSURE_FACTORS, LOSS_FACTORS],
    writes=[CLASSES, CLASS_YEARS],
)
def pool_classes(work: GlWork) -> None:
    """Each products class has its multistate experience pooled in the same way. A state's latest year of loss
    costs by class is its class mix, which weights the changes of its classes."""
    loss_costs = _loss_costs(work, CLASS_EXPOSURES)
    experience = pd.concat([loss_costs[loss_costs["segment"].isin(PRODUCTS)], _losses(work, CLASS_LOSSES)])
    experience = experience.assign(region=MULTISTATE, territory=ALL)
    latest = loss_costs["accident_year"] == work.settings.evaluation_year
    mix = _totals(loss_costs[latest & loss_costs["region"].isin(work.settings.states)], CLASSES.key_names)
    mix[["aggregate_loss_cost", "experience_ratio"]] = np.nan
    _write(work, CLASSES, pd.concat([_totals(experience, CLASSES.key_names), mix]))
    _write(work, CLASS_YEARS, _totals(experience, CLASS_YEARS.key_names))


def _with_factors(work: GlWork, sums: Table, factors: Table) -> pd.DataFrame:
    """These tables run to hundreds of thousands of rows, so they are multiplied out without formulas."""
    rows = relativity_years(work, sums)
    frame = (
        rows.sheet.frame().iloc[rows.positions].merge(work[factors].frame(), on=factors.key_names, how="left")
    )
    return frame.assign(segment=by_segment(rows).key("segment"))


def _loss_costs(work: GlWork, sums: Table) -> pd.DataFrame:
    rows = _with_factors(work, sums, EXPOSURE_FACTORS)
    trended = rows["packaged_loss_cost"] * rows["exposure_development"] * rows["exposure_trend"]
    latest = trended.where(rows["accident_year"] == work.settings.evaluation_year, 0.0)
    return rows.assign(aggregate_loss_cost=trended, latest_aggregate_loss_cost=latest)


def _losses(work: GlWork, sums: Table) -> pd.DataFrame:
    rows = _with_factors(work, sums, LOSS_FACTORS)
    alae = (rows["incurred_alae"] + rows["indemnity_at_alae_limit"] * rows["alae_to_come"]) * rows[
        "tail_factor"
    ]
    return rows.assign(
        losses=(rows["incurred_indemnity"] * rows["development_factor"] + alae) * rows["loading"]
    )


def _totals(amounts: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Sums in cents. Returns and recoveries can leave a small cell below zero, which counts as nothing."""
    totals = amounts.reindex(columns=[*keys, *_AMOUNTS]).groupby(list(keys), as_index=False).sum()
    totals[_AMOUNTS] = np.maximum(round_half_up(totals[_AMOUNTS], 2), 0.0)
    ratio = divide(totals["losses"], totals["aggregate_loss_cost"])
    return totals.assign(experience_ratio=np.nan_to_num(round_half_up(ratio, 8)))


def _write(work: GlWork, table: Table, totals: pd.DataFrame) -> None:
    sheet = work.sheet(table, totals)
    if sheet:
        ordered = sheet.frame()[table.key_names].merge(totals, on=table.key_names, how="left")
        exposures, losses = (
            (CELL_EXPOSURES, CELL_LOSSES) if table is CELLS else (CLASS_EXPOSURES, CLASS_LOSSES)
        )
        base = pooled_from(work, sheet, exposures, EXPOSURE_FACTORS)
        paid = pooled_from(work, sheet, losses, LOSS_FACTORS)
        inputs = {"losses": [paid], "experience_ratio": [paid, base]}
        for name in (column.name for column in table.columns):
            sheet[name] = stated(ordered[name].to_numpy(np.float64), _HOW[name], *inputs.get(name, [base]))
