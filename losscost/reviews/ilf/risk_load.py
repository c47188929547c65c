"""The mix of limits, and risk load."""

import numpy as np

from losscost.formulas import Formula, first_of, is_missing, only_if, stated
from losscost.methods.bisection import crossing
from losscost.methods.risk_load import parameter_risk, process_risk
from losscost.reviews.common.keys import REGION, is_state
from losscost.reviews.ilf.expense import ALAE, ULAE
from losscost.reviews.ilf.inputs import BY_LIMIT, BY_TABLE, CURRENT_OCCURRENCE_FACTORS, LIMIT_WEIGHTS
from losscost.reviews.ilf.scope import LIMIT, TABLE, by_table, keep_current, own, reviewed_tables, table_names
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.severity import LIMITED_MOMENTS, SCALES, moment
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_HIGHEST_LAMBDA = 1e-4

LIMIT_SHARES = Table(
    "limit_shares",
    "How basic limit losses divide among the tables and the limits that policies have.",
    BY_LIMIT,
    (
        Column("share_of_region", "weight", "Of all tables' losses.", 6),
        Column("share_of_table", "weight", "Of this table's losses.", 4),
    ),
)
BOOK_SEVERITIES = Table(
    "book_severities",
    "The limited average severity of each table, averaged over its limits by their shares of the losses.",
    BY_TABLE,
    tuple(Column(f"severity{s}", "dollars", f"The average{how}.", 2) for s, how in SCALES.items()),
)
RISKS = Table(
    "risks",
    "The variance that one occurrence adds to an insurer's losses. A risk load is lambda times a risk.",
    BY_LIMIT,
    (
        Column("process_risk", "number", "From chance in the number and size of occurrences."),
        Column("parameter_risk", "number", "From error in the estimates, which all policies share."),
    ),
)
RISK_PRICE = Table(
    "risk_price",
    "The price of risk.",
    (REGION,),
    (Column("lambda", "number", "Dollars of risk load for each unit of variance.", 11),),
)


def ulae_ratio(work: IlfWork, rows: Rows) -> Formula:
    return rows.lookup(work[ULAE], "selected_ratio", calendar_year=ALL)


def risk_load(work: IlfWork, rows: Rows, risk: str) -> Formula:
    """The unrounded `process` or `parameter` risk load at each row's limit."""
    return rows.lookup(work[RISK_PRICE], "lambda") * rows.lookup(work[RISKS], f"{risk}_risk")


@step("risk_load", reads=[LIMIT_WEIGHTS, CURRENT_OCCURRENCE_FACTORS], writes=[LIMIT_SHARES])
def share_losses_among_limits(work: IlfWork) -> None:
    """Basic limit losses show how much business each table and limit has. These shares weight every average
    factor, and describe the book whose risk is priced."""
    settings, tables, bought = work.settings, reviewed_tables(work), own(work, LIMIT_WEIGHTS)
    if unlisted := bought.where(bought.find(work[CURRENT_OCCURRENCE_FACTORS]) < 0):
        raise work.error(unlisted, f"{CURRENT_OCCURRENCE_FACTORS.path} has no factor for this limit. Add it.")
    sheet = work.sheet(LIMIT_SHARES, bought.distinct(*LIMIT))
    weight = bought["loss_weight"]
    sheet["share_of_region"] = first_of(
        sheet.lookup(bought, "loss_weight") / sheet.group(bought).sum(weight), 0.0
    )
    share = sheet["share_of_region"]
    sheet["share_of_table"] = share / sheet.group(sheet, *TABLE).sum(share)
    for name in tables:
        if not sheet.where(share > 0, ilf_table=name):
            keep_current(work, name, "it has no losses in limit_weights")

    outside = [state for state in settings.states if settings.region_of(state) != settings.region]
    if outside and (settings.region in settings.state_groups or is_state(settings.region)):
        work.warn(f"`states` has {', '.join(outside)}, which is not in the region {settings.region}.")


@step("risk_load", reads=[LIMITED_MOMENTS, LIMIT_SHARES, ALAE], writes=[BOOK_SEVERITIES, RISKS])
def measure_risk(work: IlfWork) -> None:
    """Higher limits make an insurer's losses less certain. Meyers' competitive market model measures the
    variance that one occurrence adds: by chance, and through errors of estimate that the book shares."""
    shares, moments = work[LIMIT_SHARES], work[LIMITED_MOMENTS]
    alae = shares.lookup(work[ALAE], "alae_per_occurrence")
    priced = table_names(shares.where(~is_missing(shares["share_of_table"] + moment(work, shares) + alae)))
    book = work.sheet(BOOK_SEVERITIES, by_table(work, priced))
    for scale in SCALES:
        severity = moment(work, shares, f"severity{scale}")
        book[f"severity{scale}"] = book.group(shares, *TABLE).mean(severity, shares["share_of_table"])

    risks = work.sheet(RISKS, moments.where(ilf_table=priced).distinct(*LIMIT))
    severities, squares = ([moment(work, risks, name + s) for s in SCALES] for name in ("severity", "square"))
    risks["process_risk"] = process_risk(severities, squares, work.setting("risk_load.count_dispersion"))
    risks["parameter_risk"] = parameter_risk(
        severities,
        [risks.lookup(book, f"severity{scale}") for scale in SCALES],
        work.setting("risk_load.frequency_variance"),
        work.setting("risk_load.insurer_occurrences"),
        work.required_setting("risk_load.table_occurrences.{ilf_table}", risks),
    )


def _meeting_target(work: IlfWork, target: float) -> float:
    shares = work[LIMIT_SHARES].where(ilf_table=table_names(work[RISKS]))
    if not shares:
        return np.nan

    def costs(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
        losses = moment(work, rows) + rows.lookup(work[ALAE], "alae_per_occurrence")
        risk = rows.lookup(work[RISKS], "process_risk") + rows.lookup(work[RISKS], "parameter_risk")
        return (losses * (1 + ulae_ratio(work, rows))).values, risk.values

    (cost, risk), (basic_cost, basic_risk) = (
        costs(shares),
        costs(shares.labelled(limit=work.settings.limits.basic)),
    )

    def average(price: float) -> float:
        return float(
            np.sum(shares.key("share_of_region") * (cost + price * risk) / (basic_cost + price * basic_risk))
        )

    goal = (1 + target) * average(0.0)
    if average(_HIGHEST_LAMBDA) < goal * (1 - 1e-12):
        cause = f"no lambda up to {_HIGHEST_LAMBDA:g} meets risk_load.target_effect = {target:g}"
        raise work.error(None, f"{cause}. Lower it, or set risk_load.lambda.")
    return crossing(lambda price: average(price) - goal, 0.0, _HIGHEST_LAMBDA)


@step("risk_load", reads=[RISKS, LIMIT_SHARES, LIMITED_MOMENTS, ALAE, ULAE], writes=[RISK_PRICE])
def price_risk(work: IlfWork) -> None:
    """Lambda turns variance into dollars. It is best set once for all states and lines. Where it is left out,
    it is found so that risk load lifts this region's average factor by the target."""
    rules = work.settings.risk_load
    sheet = work.sheet(RISK_PRICE, cross(region=[work.settings.region]))
    needed = rules.price is None and not sheet.given
    found = stated(
        _meeting_target(work, rules.target_effect or 0.0) if needed else np.nan,
        "by bisection, so that risk load lifts the average factor by the target",
        work.setting("risk_load.target_effect"),
    )
    sheet["lambda"] = first_of(work.setting("risk_load.lambda"), only_if(needed, found))
