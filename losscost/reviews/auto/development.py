"""Loss development."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r2, r3, where
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.methods.development import link_ratio
from losscost.reviews.auto.inputs import CURRENT_LOSS_COSTS, TRIANGLES, reviewed_loss_types
from losscost.reviews.auto.keys import LIABILITY, LOSS_TYPE, SEGMENT
from losscost.reviews.auto.settings import AutoSettings, AutoWork
from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, MULTISTATE, REGION, is_state
from losscost.reviews.rows import Rows, cross
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.sheet import Sheet
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_LINK = ("region", "segment", "loss_type", "age")

LINK_RATIOS = Table(
    "link_ratios",
    "How each accident year grew from one age to the next.",
    (REGION, SEGMENT, LOSS_TYPE, ACCIDENT_YEAR, AGE),
    (
        Column("value", "dollars", "Losses at this age."),
        Column("link_ratio", "ratio", "Losses twelve months later over those.", 3),
    ),
)
DEVELOPMENT = Table(
    "development",
    "Average links and factors to ultimate. A row describes the link from its age to the next.",
    (REGION, SEGMENT, LOSS_TYPE, AGE),
    (
        Column("average_link_ratio", "ratio", "Best three of the latest five link ratios.", 3),
        Column("state_losses", "dollars", "L: the state's latest years at this age."),
        Column("credibility", "weight", "L / (L + K).", 2),
        Column(
            "weighted_link_ratio",
            "factor",
            "The state's average weighted with its group's.",
            3,
            optional=True,
        ),
        Column("factor_to_ultimate", "factor", "From this age to final settlement.", 3),
    ),
)


def development_group(settings: AutoSettings, state: str, loss_type: str) -> str:
    """The region whose development a state borrows."""
    return settings.state[state].bi_group if loss_type == "bi" else MULTISTATE


def last_age(settings: AutoSettings, rows: Rows) -> np.ndarray:
    ages = dict(settings.development.last_age)
    return np.array([ages[loss_type] for loss_type in rows.key("loss_type")], dtype=np.int64)


@step("development", reads=[TRIANGLES], writes=[LINK_RATIOS])
def measure_link_ratios(work: AutoWork) -> None:
    """Losses of recent years are incomplete. A link ratio shows how much one accident year grew in twelve
    months; there is none where the earlier value is not positive."""
    settings, triangles = work.settings, work[TRIANGLES]
    if odd := triangles.where(loss_type=ALL):
        raise work.error(odd, "a triangle is for one loss type.")
    cells = triangles.where(triangles.key("measure") == _measure(triangles), deductible_basis=ALL)
    later = cells.key("age") > settings.age(cells.key("accident_year"))
    if later.any():
        work.warn(f"{later.sum()} triangle cells fall after evaluation_date, and are not used.")
    wanted = [region in settings.states or not is_state(region) for region in cells.key("region")]
    cells = cells.where(~later & np.array(wanted, dtype=bool))

    age = cells.key("age")
    has_next = ~is_missing(cells.lookup(cells, "value", age=age + 12))
    starts = cells.where(has_next & (age >= FIRST_AGE) & (age < last_age(settings, cells)))
    links = work.sheet(LINK_RATIOS, starts.distinct(*LINK_RATIOS.key_names), given_rows=True)
    place = links.labelled(deductible_basis=ALL, measure=_measure(links))
    links["value"] = place.lookup(cells, "value")
    links["link_ratio"] = r3(
        link_ratio(links["value"], place.lookup(cells, "value", age=links.key("age") + 12))
    )


def _measure(rows: Rows) -> np.ndarray:
    return np.where(rows.has(loss_type=LIABILITY), "incurred_with_alae", "paid")


@step("development", reads=[LINK_RATIOS, CURRENT_LOSS_COSTS], writes=[DEVELOPMENT])
def develop_to_ultimate(work: AutoWork) -> None:
    """Each link is the mean of the latest five ratios without the highest and the lowest. For liability, a
    state's own early links are weighted with those of its group of states, by the size of its losses.
    Physical damage uses the multistate links. Multiplying the links gives the factor to ultimate."""
    settings, links = work.settings, work[LINK_RATIOS]
    triangles = {tuple(row) for row in links.distinct(*_LINK[:3]).to_numpy() if not is_state(row[0])}
    for state, segment, _, loss_type in reviewed_loss_types(work).to_numpy():
        triangles.add((development_group(settings, state, loss_type), segment, loss_type))
        if loss_type in LIABILITY:
            triangles.add((state, segment, loss_type))
    last = dict(settings.development.last_age)
    layout = [
        cross(region=[region], segment=[segment], loss_type=[kind], age=range(FIRST_AGE, last[kind] + 1, 12))
        for region, segment, kind in triangles
    ]
    sheet = work.sheet(DEVELOPMENT, *layout)
    groups = sheet.without(region=settings.states)
    states = sheet.where(region=settings.states)
    _develop_groups(work, groups)
    names = [
        development_group(settings, *pair)
        for pair in zip(*map(states.key, ("region", "loss_type")), strict=True)
    ]
    _develop_states(work, states.labelled(group=np.array(names, dtype=object)), sheet)


def _average(work: AutoWork, rows: Rows) -> Formula:
    rules, links = work.settings.development, work[LINK_RATIOS]
    ratio, history = links["link_ratio"], rows.group(links, *_LINK)
    return r3(
        where(
            history.count(ratio) >= rules.latest_ratios,
            history.latest(rules.latest_ratios, ratio).trimmed_mean(ratio),
            history.latest(rules.short_history_ratios, ratio).mean(ratio),
        )
    )


def _develop_groups(work: AutoWork, groups: Rows) -> None:
    mature = groups.key("age") == last_age(work.settings, groups)
    linked, last = groups.where(~mature), groups.where(mature)
    average = _average(work, linked)
    linked["average_link_ratio"] = first_of(average, 1.0)
    linked["weighted_link_ratio"] = linked["average_link_ratio"]
    last["factor_to_ultimate"] = 1.0
    tail = linked.lookup(last, "factor_to_ultimate", age=last_age(work.settings, linked))
    onward = linked.group(linked, *_LINK[:3]).having("age", np.greater_equal, linked.key("age"))
    linked["factor_to_ultimate"] = r3(onward.product(linked["weighted_link_ratio"]) * tail)

    bare = linked.where(is_missing(average))
    for name, ages in bare.distinct(*_LINK).groupby(list(_LINK[:3]))["age"]:
        listed = ", ".join(map(str, ages))
        work.note(f"{'/'.join(map(str, name))} has no link ratio at age {listed}, where 1.000 is used.")


def _develop_states(work: AutoWork, states: Rows, sheet: Sheet) -> None:
    def of_group(rows: Rows, column: str) -> Formula:
        return rows.lookup(sheet, column, region=rows.key("group"))

    links, k_key = work[LINK_RATIOS], "development.k.{segment}.{loss_type}.{group}.{age}"
    linked = states.where(states.key("age") < last_age(work.settings, states))
    linked["average_link_ratio"] = _average(work, linked)
    latest = linked.group(links, *_LINK).latest(work.settings.development.credibility_years, links["value"])
    linked["state_losses"] = latest.sum(links["value"])
    k, own = work.setting(k_key, linked), linked["average_link_ratio"]
    credibility = r2(buhlmann_credibility(linked["state_losses"], k))
    linked["credibility"] = where(is_missing(k) | is_missing(own), 0.0, credibility)
    group_link = of_group(linked, "weighted_link_ratio")
    weighted = r3(credibility_weighted(linked["credibility"], own, group_link))
    linked["weighted_link_ratio"] = first_of(weighted, group_link)

    # The state's own chain reaches as far as its last link that has a K or a given figure.
    chained = {row for row, _ in sheet.given}
    marked = linked.where(~is_missing(k) | np.isin(linked.positions, list(chained)))
    top = states.group(marked, *_LINK[:3]).largest(marked.key("age")).values
    own_chain = states.key("age") <= top
    borrowed = states.where(~own_chain)
    borrowed["factor_to_ultimate"] = of_group(borrowed, "factor_to_ultimate")
    for age in sorted(set(states.key("age")[own_chain]), reverse=True):
        rows = states.where(own_chain, age=age)
        later = rows.lookup(sheet, "factor_to_ultimate", age=age + 12)
        rows["factor_to_ultimate"] = r3(rows["weighted_link_ratio"] * later)
