"""Bühlmann-Straub's sums of squares, laid out so that the workbook can redo them."""

from losscost.formulas import Formula, Operand, only_if
from losscost.methods.buhlmann_straub import between_variance, squared_deviation, volume_spread
from losscost.reviews.rows import Rows
from losscost.reviews.tables import Column

_SQUARE = "Volume times the squared distance of the ratio from the mean of {}."
YEAR_COLUMNS = (
    Column("aggregate_loss_cost", "dollars", "The year's volume."),
    Column("losses", "dollars", "The year's losses."),
    Column("squared_deviation", "number", _SQUARE.format("all years")),
)
RISK_COLUMNS = (
    Column("squared_deviation", "number", _SQUARE.format("the group")),
    Column("spread", "number", "Its share of the group's volume, times the others' share.", 5),
)


def square_years(years: Rows, source: Rows) -> None:
    """Fill `YEAR_COLUMNS`. The keys but the last name a risk."""
    for column in ("aggregate_loss_cost", "losses"):
        years[column] = years.lookup(source, column)
    volume, losses = years["aggregate_loss_cost"], years["losses"]
    risk = years.group(years, *years.sheet.table.key_names[:-1])
    years["squared_deviation"] = squared_deviation(
        volume, losses / volume, risk.sum(losses) / risk.sum(volume)
    )


def variance_between(groups: Rows, risks: Rows, count: Operand, within: Operand) -> tuple[Formula, Formula]:
    """Each group's estimate and its sum of spreads, from its risks with a positive `aggregate_loss_cost`.

    Fills the groups' `aggregate_loss_cost` and `mean_ratio`, and the risks' `RISK_COLUMNS`.
    """
    members = groups.group(risks, *groups.sheet.table.key_names)
    volume, ratio = risks["aggregate_loss_cost"], risks["experience_ratio"]
    groups["aggregate_loss_cost"] = members.sum(volume)
    groups["mean_ratio"] = members.mean(ratio, volume)
    risks["squared_deviation"] = squared_deviation(volume, ratio, risks.lookup(groups, "mean_ratio"))
    risks["spread"] = volume_spread(volume, risks.lookup(groups, "aggregate_loss_cost"))
    squares, spread = members.sum(risks["squared_deviation"]), members.sum(risks["spread"])
    between = between_variance(squares, count, within, spread, groups["aggregate_loss_cost"])
    return only_if(members.count() > 1, between), spread
