"""The tables of a relativity analysis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from losscost.reviews.common.keys import CLASS_GROUP, REGION, TERRITORY, TYPE_OF_POLICY
from losscost.reviews.tables import Column, Table

MONOLINE = "10"
CELL = ("type_of_policy", "class_group", "territory")
VARIABLES = (*CELL, "state")

LATEST = Column("latest_aggregate_loss_cost", "dollars", "The latest year's aggregate loss cost.")
WEIGHT = Column("weight", "dollars", "The latest year's aggregate loss cost, and at least 0.")
CELL_COLUMNS = (
    LATEST,
    Column("aggregate_loss_cost", "dollars", "Of all the experience years."),
    Column("experience_ratio", "ratio", "Losses over aggregate loss costs, of all the experience years.", 3),
    Column("occurrences", "count", "Of all the experience years.", optional=True),
)
_VOLUME = Column(
    "volume", "number", "What earns credibility: occurrences, or for property aggregate loss costs."
)


@dataclass(frozen=True)
class RelativityTables:
    cells: Table
    fitted: Table
    levels: Table
    fits: Table

    def __iter__(self) -> Iterator[Table]:
        return iter((self.cells, self.fitted, self.fits, self.levels))


def relativity_tables(
    line: Column, cell_columns: Sequence[Column] = (), level_columns: Sequence[Column] = ()
) -> RelativityTables:
    """The four tables, keyed by a review's own `line` and with the columns that it adds."""
    cell = (TYPE_OF_POLICY, CLASS_GROUP, TERRITORY)
    cells = Table(
        "relativity_cells",
        "Each cell's experience and relativity, with totals keyed `all`.",
        (REGION, line, *cell),
        (
            *CELL_COLUMNS,
            WEIGHT,
            *cell_columns,
            Column("cell_relativity", "ratio", "Its ratio over the overall one.", 3),
            Column("balanced_cell_relativity", "ratio", "The product of its balanced relativities.", 3),
        ),
    )
    fitted = Table(
        "fitted_cells",
        "The cells of each fit.",
        (REGION, line, Column("cell_region", "code", "The state of the cell, or `multistate`."), *cell),
        (
            WEIGHT,
            Column("experience_ratio", "ratio", "The ratio that is fitted.", 3),
            _VOLUME,
            Column("scaled_relativity", "ratio", "The product of its levels' scaled relativities.", 3),
        ),
    )
    levels = Table(
        "relativities",
        "The relativity of each level of each variable.",
        (
            REGION,
            line,
            Column("variable", "code", "What the level is a level of.", levels=VARIABLES),
            Column("level", "code", "A type of policy, a class group, a territory or a state.", width=2),
        ),
        (
            WEIGHT,
            _VOLUME,
            Column("formula_relativity", "ratio", "From the minimum bias fit.", 3),
            Column("credibility", "weight", "From the volume.", 3),
            Column("weighted_relativity", "ratio", "Pulled toward 1 by its credibility.", 3),
            Column("scaled_relativity", "ratio", "Over the variable's mean.", 3),
            Column("balanced_relativity", "factor", "With the mean cell at 1.", 3, optional=True),
            Column(
                "limit_ratio", "ratio", "For a type of policy held at a limit: limit / current factor.", 3
            ),
            *level_columns,
        ),
    )
    fits = Table(
        "relativity_fits",
        "What is left to balance once each variable averages 1.",
        (REGION, line),
        (
            Column("variables", "count", "How many variables are fitted."),
            Column("off_balance", "ratio", "The mean over the cells of their scaled relativities.", 5),
        ),
    )
    return RelativityTables(cells, fitted, levels, fits)
