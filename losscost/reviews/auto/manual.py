"""The revised manual: the reviewed loss costs and all that derive from them."""

import numpy as np
import pandas as pd

from losscost.formulas import first_of, only_if, r0, r2, r3
from losscost.reviews.auto.indication import STATEWIDE_INDICATION, frozen
from losscost.reviews.auto.inputs import CURRENT_LOSS_COSTS, MED_PAY_RELATIVITIES, RELATIVITIES
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.auto.territories import TERRITORY_INDICATION
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_KEYS = CURRENT_LOSS_COSTS.key_names
_PAGE = ("state", "vehicle_class", "coverage")

LOSS_COSTS = Table(
    "loss_costs",
    "The manual: every class, coverage and territory.",
    CURRENT_LOSS_COSTS.keys,
    (
        Column("current_loss_cost", "number", "Today's, or what today's base loss costs give.", 2),
        Column("selected_loss_cost", "number", "The revised loss cost.", 2),
        Column("selected_change", "change", "Revised over current.", 3),
    ),
)


@step(
    "manual",
    reads=[
        CURRENT_LOSS_COSTS,
        RELATIVITIES,
        MED_PAY_RELATIVITIES,
        TERRITORY_INDICATION,
        STATEWIDE_INDICATION,
    ],
    writes=[LOSS_COSTS],
)
def revise_the_manual(work: AutoWork) -> None:
    """Trucks and private passenger types take their territories' revised loss costs. Public autos, specified
    causes of loss, medical payments and hired autos follow by relativity. Anything else is carried
    forward."""
    today = work[CURRENT_LOSS_COSTS].where(state=work.settings.states)
    relativities = work[RELATIVITIES].where(state=work.settings.states)
    med_pay = work[MED_PAY_RELATIVITIES].where(state=work.settings.states).labelled(coverage="med_pay")
    for derived in (relativities, med_pay):
        if twice := derived.where(derived.group(today, *_PAGE).count() > 0):
            raise work.error(twice, f"this is also priced in {CURRENT_LOSS_COSTS.path}. Keep one of the two.")
    waves = _dependency_order(work, today, relativities)
    sheet = work.sheet(LOSS_COSTS, today.distinct(*_KEYS), *waves, med_pay.distinct(*_KEYS))

    new = np.zeros(len(sheet), dtype=bool)
    for entry in work.settings.manual.new_coverages:
        new |= sheet.has(vehicle_class=entry.vehicle_class, coverage=entry.coverage)
    rows = sheet.labelled(priced_today=~new)
    _revise_bases(work, rows.where(rows.find(today) >= 0), today)
    for wave in waves:
        pages = set(map(tuple, wave[list(_PAGE)].to_numpy()))
        _derive(rows.where([page in pages for page in zip(*map(rows.key, _PAGE), strict=True)]), relativities)
    _price_med_pay(work, rows.where(rows.find(med_pay) >= 0, coverage="med_pay"), med_pay)
    sheet["selected_change"] = r3(sheet["selected_loss_cost"] / sheet["current_loss_cost"] - 1)


def _dependency_order(work: AutoWork, today: Rows, relativities: Rows) -> list[pd.DataFrame]:
    """The derived rows in waves, each resting only on the waves before it."""
    priced, waves = today.distinct(*_KEYS), []
    while len(relativities):
        waiting = relativities.distinct(*_PAGE, "base_class", "base_coverage").reset_index()
        bases = priced.rename(columns={"vehicle_class": "base_class", "coverage": "base_coverage"})
        wave = waiting.merge(bases, on=["state", "base_class", "base_coverage"])
        if wave.empty:
            raise work.error(relativities, "its base has no loss cost, or the bases form a cycle.")
        waves.append(wave[_KEYS])
        priced = pd.concat([priced, wave[_KEYS]])
        relativities = relativities.where(~waiting["index"].isin(wave["index"]).to_numpy())
    return waves


def _revise_bases(work: AutoWork, rows: Rows, today: Rows) -> None:
    territories, statewide = work[TERRITORY_INDICATION], work[STATEWIDE_INDICATION]
    current = rows.lookup(today, "loss_cost")
    rows["current_loss_cost"] = only_if(rows.key("priced_today"), current)
    revised = rows.lookup(territories, "selected_loss_cost", segment=rows.key("vehicle_class"))

    trucks = rows.labelled(segment="ttt", coverage="liability", territory=ALL)
    change = trucks.lookup(statewide.where(~frozen(work.settings, statewide)), "selected_change")
    hired = work.setting("manual.hired_autos_ratio") * trucks.lookup(territories, "underlying_loss_cost")
    hired = only_if(rows.has(vehicle_class="hired_autos", coverage="liability"), r2(hired * (1 + change)))
    rows["selected_loss_cost"] = first_of(revised, hired, current)


def _derive(rows: Rows, relativities: Rows) -> None:
    base = rows.labelled(
        vehicle_class=rows.lookup(relativities, "base_class").values,
        coverage=rows.lookup(relativities, "base_coverage").values,
    )
    relativity = rows.lookup(relativities, "relativity")
    current = r0(relativity * base.lookup(rows.sheet, "current_loss_cost"))
    rows["current_loss_cost"] = only_if(rows.key("priced_today"), current)
    rows["selected_loss_cost"] = r0(relativity * base.lookup(rows.sheet, "selected_loss_cost"))


def _price_med_pay(work: AutoWork, rows: Rows, med_pay: Rows) -> None:
    sheet, basic = rows.sheet, work.settings.basic_limit
    if bare := med_pay.where(med_pay.labelled(coverage="liability", limit=basic).find(sheet) < 0):
        raise work.error(bare, "this class has no liability loss cost in this territory.")
    limits = rows.number("limit")
    lower = rows.group(rows.labelled(size=limits), *_PAGE, "territory").having("size", np.less, limits)
    rows, rank = rows.labelled(previous=lower.largest(limits).values), lower.count()
    for level in (rows.where(rank == number) for number in np.unique(rank)):
        for column, priced in (
            ("current_loss_cost", level.key("priced_today")),
            ("selected_loss_cost", True),
        ):
            liability = level.lookup(sheet, column, coverage="liability", limit=basic)
            after = level.lookup(sheet, column, limit=level.key("previous")) + work.setting(
                "manual.med_pay_step"
            )
            lowest = np.isnan(level.key("previous"))
            floor = first_of(after, only_if(lowest, work.setting("manual.med_pay_minimum")))
            level[column] = only_if(
                priced, np.maximum(r0(liability * level.lookup(med_pay, "relativity")), floor)
            )
