"""The changes from the current factors, and the effect of risk load."""

from losscost.formulas import Formula, first_of, is_missing, only_if, r3
from losscost.reviews.ilf.inputs import BY_LIMIT, BY_TABLE, CURRENT_OCCURRENCE_FACTORS
from losscost.reviews.ilf.occurrence import OCCURRENCE_FACTORS
from losscost.reviews.ilf.risk_load import LIMIT_SHARES, RISK_PRICE
from losscost.reviews.ilf.scope import LIMIT, TABLE, by_table, reviewed_tables
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_BASES = ("current", "indicated", "selected")
_CHANGES = (
    Column("indicated_change", "change", "What the data says.", 3),
    Column("selected_change", "change", "What is filed.", 3),
)

LIMIT_CHANGES = Table(
    "limit_changes",
    "The change at each limit that policies have.",
    BY_LIMIT,
    (
        Column("loss_weight", "weight", "The limit's share of its table's basic limit losses.", 4),
        *(Column(f"{b}_factor", "factor", f"The {b} factor.", 2, optional=b == "indicated") for b in _BASES),
        *_CHANGES,
    ),
)
TABLE_CHANGES = Table(
    "table_changes",
    "Average per-occurrence factors and their changes. The row `all` is the headline.",
    BY_TABLE,
    (
        Column("loss_weight", "weight", "The table's share of basic limit losses.", 4),
        *(
            Column(f"{b}_average_factor", "factor", f"The {b} factors, weighted by losses.", 3, optional=True)
            for b in _BASES
        ),
        *_CHANGES,
    ),
)
RISK_LOAD_EFFECT = Table(
    "risk_load_effect",
    "How much risk load lifts the average factor.",
    BY_TABLE,
    (
        RISK_PRICE.column("lambda"),
        Column("average_with", "factor", "The indicated average factor.", 3, optional=True),
        Column("average_without", "factor", "The same without risk load.", 3, optional=True),
        Column("effect", "change", "One over the other, less 1.", 3),
    ),
)


def _change(new: Formula, current: Formula) -> Formula:
    return r3(new / current - 1)


@step(
    "summary",
    reads=[LIMIT_SHARES, OCCURRENCE_FACTORS, CURRENT_OCCURRENCE_FACTORS],
    writes=[LIMIT_CHANGES, TABLE_CHANGES],
)
def summarise_changes(work: IlfWork) -> None:
    """The per-occurrence factors are averaged by basic limit losses, first within each table and then over
    the tables. The change in that average is the change in loss costs at the limits that policies have."""
    shares = work[LIMIT_SHARES]
    limits = work.sheet(LIMIT_CHANGES, shares.distinct(*LIMIT))
    limits["loss_weight"] = first_of(limits.lookup(shares, "share_of_table"), 0.0)
    for basis in _BASES:
        source = CURRENT_OCCURRENCE_FACTORS if basis == "current" else OCCURRENCE_FACTORS
        limits[f"{basis}_factor"] = limits.lookup(work[source], f"{basis}_factor")

    sheet = work.sheet(TABLE_CHANGES, by_table(work, [*reviewed_tables(work), ALL]))
    tables, total = sheet.without(ilf_table=ALL), sheet.where(ilf_table=ALL)
    tables["loss_weight"] = tables.group(shares, *TABLE).sum(shares["share_of_region"])
    every = total.group(tables)
    total["loss_weight"] = every.sum(tables["loss_weight"])
    for basis in _BASES:
        column = f"{basis}_average_factor"
        tables[column] = r3(
            tables.group(limits, *TABLE).mean(limits[f"{basis}_factor"], limits["loss_weight"])
        )
        # A table with no indication keeps its factors, so it counts as no change.
        overall = every.mean(
            first_of(tables[column], tables["current_average_factor"]), tables["loss_weight"]
        )
        total[column] = only_if(every.count(tables[column]) > 0, r3(overall))
    for basis in _BASES[1:]:
        limits[f"{basis}_change"] = _change(limits[f"{basis}_factor"], limits["current_factor"])
    current = sheet["current_average_factor"]
    sheet["indicated_change"] = _change(sheet["indicated_average_factor"], current)
    sheet["selected_change"] = first_of(_change(sheet["selected_average_factor"], current), 0.0)


@step(
    "summary", reads=[LIMIT_CHANGES, TABLE_CHANGES, OCCURRENCE_FACTORS, RISK_PRICE], writes=[RISK_LOAD_EFFECT]
)
def measure_risk_load_effect(work: IlfWork) -> None:
    """The average factors are worked again without the two risk loads, and rounded in the same way."""
    changes, limits = work[TABLE_CHANGES], work[LIMIT_CHANGES]
    indicated = changes.where(~is_missing(changes["indicated_average_factor"]))
    sheet = work.sheet(RISK_LOAD_EFFECT, indicated.distinct(*TABLE))
    tables, total = sheet.without(ilf_table=ALL), sheet.where(ilf_table=ALL)
    sheet["lambda"] = sheet.lookup(work[RISK_PRICE], "lambda")
    tables["average_with"] = tables.lookup(changes, "indicated_average_factor")
    without = limits.lookup(work[OCCURRENCE_FACTORS], "factor_without_risk_load")
    tables["average_without"] = r3(tables.group(limits, *TABLE).mean(without, limits["loss_weight"]))
    for column in ("average_with", "average_without"):
        total[column] = r3(total.group(tables).mean(tables[column], tables.lookup(changes, "loss_weight")))
    sheet["effect"] = _change(sheet["average_with"], sheet["average_without"])
