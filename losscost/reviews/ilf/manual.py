"""The manual page: occurrence/aggregate factors, made consistent."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, r0, r2, r3, stated
from losscost.methods.consistency import breaks_consistency, greatest_step, least_step
from losscost.methods.rounding import round_half_up
from losscost.reviews.ilf.aggregate import AGGREGATE_COSTS
from losscost.reviews.ilf.inputs import BY_CELL, CURRENT_AGGREGATE_FACTORS, CURRENT_OCCURRENCE_FACTORS
from losscost.reviews.ilf.scope import CELL, LIMIT, TABLE, own, own_given, reviewed_tables, table_names
from losscost.reviews.ilf.selections import selected_factors
from losscost.reviews.ilf.settings import IlfSettings, IlfWork
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_MOST_NAMED = 10

AGGREGATE_FACTORS = Table(
    "aggregate_factors",
    "The factor for each pair of occurrence and aggregate limits in the manual.",
    BY_CELL,
    (
        AGGREGATE_COSTS.column("aggregate_ratio"),
        Column("model_factor", "factor", "The cost over that at the basic limits.", 4, optional=True),
        Column("indicated_factor", "factor", "That, rounded.", 2, optional=True),
        Column("selected_factor", "factor", "The selection, or the adjusted indication.", 2, optional=True),
        Column("current_factor", "factor", "The factor now in force.", 2, optional=True),
        Column("change", "change", "From the current factor to the selected one.", 3),
        Column("refer_to_company", "flag", "Whether the insurer must approve its use."),
        Column("consistent", "flag", "Whether it rises with both limits, and no faster than the one before."),
    ),
)
CONSISTENCY_ADJUSTMENT = Table(
    "consistency_adjustment",
    "The factors of each occurrence limit in hundredths, adjusted outward from the anchor.",
    BY_CELL,
    (
        Column("place", "integer", "Aggregate limits above the anchor, or below it if negative."),
        Column("width", "dollars", "From this aggregate limit to the next."),
        Column("indicated", "number", "The indicated factor."),
        Column("least_step", "number", "The least rise to the next that leaves room for those above."),
        Column("step", "number", "The rise to the next."),
        Column("adjusted", "number", "The adjusted factor."),
    ),
)
CONSISTENCY_TESTS = Table(
    "consistency_tests",
    "How fast the selected factors rise, for each million dollars of limit.",
    BY_CELL,
    (
        Column("rise_with_limit", "number", "From the next lower occurrence limit.", 4),
        Column("rise_with_aggregate_limit", "number", "From the next lower aggregate limit.", 4),
    ),
)


def _places(settings: IlfSettings, cells: Rows) -> np.ndarray:
    """Each cell's place on its line, counted from the anchor: the nearest aggregate, the lower on a tie."""
    limit, aggregate = cells.key("limit"), cells.key("aggregate_limit")
    multiple = round_half_up(settings.consistency.anchor_multiple * limit, 2)
    distance = np.abs(
        aggregate - np.where(limit == settings.limits.basic, settings.limits.basic_aggregate, multiple)
    )
    line, row = cells.group(cells, *LIMIT), np.arange(len(cells))
    nearest = np.where(distance == line.smallest(distance).values, row, np.nan)
    return np.asarray(row - line.smallest(nearest).values, dtype=np.int64)


def _adjust(work: IlfWork, sheet: Rows) -> None:
    place, aggregate = _places(work.settings, sheet), sheet.key("aggregate_limit")
    sheet["place"] = stated(place, "counted from the anchor", work.setting("consistency.anchor_multiple"))
    line = sheet.group(sheet, *LIMIT)
    higher = line.having("aggregate_limit", np.greater, aggregate)
    sheet["width"] = stated(
        higher.smallest(aggregate).values - aggregate, "the next aggregate limit less this"
    )
    minimum = r0(100 * work.setting("consistency.minimum_step"))

    def beside(rows: Rows, offset: int, column: str) -> Formula:
        return rows.group(sheet, *LIMIT, place=rows.key("place") + offset).mean(sheet[column])

    def at_least(rows: Rows, column: str) -> Formula:
        above = least_step(minimum, rows["width"], beside(rows, 1, column), beside(rows, 1, "width"))
        return first_of(above, minimum)

    stepping, top, bottom = sheet.where(higher.count() > 0), place.max(initial=0), place.min(initial=0)
    for level in range(top - 1, -1, -1):
        rows = stepping.where(place=level)
        rows["least_step"] = at_least(rows, "least_step")

    anchors = sheet.where(place == 0)
    anchors["adjusted"] = anchors["indicated"]
    for level in range(top):
        rows, reached = stepping.where(place=level), sheet.where(place == level + 1)
        rise = np.maximum(beside(rows, 1, "indicated") - rows["adjusted"], rows["least_step"])
        if level:
            rise = np.minimum(
                rise, greatest_step(rows["width"], beside(rows, -1, "step"), beside(rows, -1, "width"))
            )
        rows["step"] = rise
        reached["adjusted"] = beside(reached, -1, "adjusted") + beside(reached, -1, "step")
    for level in range(-1, bottom - 1, -1):
        rows = sheet.where(place == level)
        above = beside(rows, 1, "adjusted")
        rows["step"] = np.maximum(above - rows["indicated"], at_least(rows, "step"))
        rows["adjusted"] = above - rows["step"]


def _breaks(tests: Rows, page: Rows, along: str, across: str) -> np.ndarray:
    """Fill in the rise along one limit, and say where it fails."""
    limit = tests.key(along)
    lower = tests.group(tests, *TABLE, across).having(along, np.less, limit).largest(limit).values
    before = tests.labelled(**{along: lower})
    rise = tests.lookup(page, "selected_factor") - before.lookup(page, "selected_factor")
    # Rounded, so that equal rises do not differ in the last bit.
    tests[f"rise_with_{along}"] = round_half_up(round_half_up(rise, 6) / ((limit - lower) / 1e6), 10)
    return breaks_consistency(tests[f"rise_with_{along}"], before.lookup(tests, f"rise_with_{along}"))


@step(
    "manual",
    reads=[AGGREGATE_COSTS, CURRENT_AGGREGATE_FACTORS, CURRENT_OCCURRENCE_FACTORS],
    writes=[CONSISTENCY_ADJUSTMENT, CONSISTENCY_TESTS, AGGREGATE_FACTORS],
)
def revise_the_manual(work: IlfWork) -> None:
    """A cell's indicated factor is its cost over the cost at the basic limits. Many round to the same figure,
    so they are adjusted until each higher aggregate limit costs more, and each further dollar no more than
    the last. The selected page is then tested along both limits, and is not altered."""
    limits, costs, current = work.settings.limits, work[AGGREGATE_COSTS], own(work, CURRENT_AGGREGATE_FACTORS)
    if stray := current.without(ilf_table=reviewed_tables(work)):
        raise work.error(stray, f"{CURRENT_OCCURRENCE_FACTORS.path} has no such table. Add its factors.")
    if not current:
        work.warn(f"{CURRENT_AGGREGATE_FACTORS.path} has no cell of {work.settings.region} to price.")
    given = own_given(work, AGGREGATE_FACTORS)
    if idle := given.where(~is_missing(given["aggregate_ratio"])):
        raise work.error(idle, f"give an aggregate_ratio in given/{AGGREGATE_COSTS.stem}.csv instead.")
    page = work.sheet(AGGREGATE_FACTORS, current.distinct(*CELL))
    basic = page.lookup(costs, "cost", limit=limits.basic, aggregate_limit=limits.basic_aggregate)
    page["aggregate_ratio"] = page.lookup(costs, "aggregate_ratio")
    page["model_factor"] = page.lookup(costs, "cost") / basic
    page["indicated_factor"] = r2(page["model_factor"])

    priced = page.where(ilf_table=table_names(costs))
    adjustment = work.sheet(CONSISTENCY_ADJUSTMENT, priced.distinct(*CELL))
    adjustment["indicated"] = r0(100 * adjustment.lookup(page, "indicated_factor"))
    _adjust(work, adjustment)
    page["current_factor"] = page.lookup(current, "current_factor")
    adjusted = page.lookup(adjustment, "adjusted") / 100
    page["selected_factor"] = first_of(selected_factors(work, page), adjusted, page["current_factor"])
    page["change"] = r3(page["selected_factor"] / page["current_factor"] - 1)
    page["refer_to_company"] = (work.setting("limits.refer_above") < page.key("limit")) | (
        work.setting("limits.refer_above_aggregate") < page.key("aggregate_limit")
    )

    tests = work.sheet(CONSISTENCY_TESTS, page.distinct(*CELL))
    page["consistent"] = ~(
        _breaks(tests, page, "limit", "aggregate_limit") | _breaks(tests, page, "aggregate_limit", "limit")
    )
    if failing := priced.where(consistent="false").names():
        more = f" and {len(failing) - _MOST_NAMED} more" if len(failing) > _MOST_NAMED else ""
        work.warn(
            "These factors do not rise with their limits, or rise faster than the ones before: "
            f"{', '.join(name.partition('/')[2] for name in failing[:_MOST_NAMED])}{more}. "
            "An entry in [[selections]] can mend one."
        )
