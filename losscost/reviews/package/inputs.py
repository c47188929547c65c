"""The tables that a package review starts from."""

from losscost.reviews.common.keys import ACCIDENT_YEAR, CLASS_GROUP, REGION, STATE, TERRITORY, TYPE_OF_POLICY
from losscost.reviews.common.relativities.tables import CELL_COLUMNS
from losscost.reviews.package.keys import COVERAGE, PART
from losscost.reviews.tables import Column, Table

CELL_KEYS = (REGION, COVERAGE, TYPE_OF_POLICY, CLASS_GROUP, TERRITORY)
_FACTOR = Column("factor", "factor", "The factor in force.", 3, minimum=0.001)

CELLS = Table(
    "cells",
    "Experience by coverage and type of policy, with today's implicit factors in the aggregate loss costs.",
    CELL_KEYS,
    CELL_COLUMNS,
    folder="experience",
)
CELL_YEARS = Table(
    "cell_years",
    "The same cells by year, which shows how much they vary by chance.",
    (*CELL_KEYS, ACCIDENT_YEAR),
    (
        Column("aggregate_loss_cost", "dollars", "Trended, with today's implicit factor."),
        Column("losses", "dollars", "Developed, trended and smoothed."),
    ),
    folder="experience",
    optional=True,
)
PACKAGE_VOLUMES = Table(
    "package_volumes",
    "A state's package volume, for the coverages that have no cells of the state's own.",
    (STATE, COVERAGE, TYPE_OF_POLICY),
    (Column("aggregate_loss_cost", "dollars", "The latest year's, at total limits."),),
    folder="experience",
    optional=True,
)
CURRENT_IMPLICIT_FACTORS = Table(
    "current_implicit_factors",
    "Today's package price over the monoline price, for each coverage that a type of policy has.",
    (STATE, TYPE_OF_POLICY, COVERAGE),
    (_FACTOR,),
    folder="manual",
    file="implicit_factors",
)
CURRENT_PACKAGE_FACTORS = Table(
    "current_package_factors",
    "Today's published factors. Rows keyed `all` are optional, and stand in for the averages.",
    (STATE, TYPE_OF_POLICY, PART),
    (_FACTOR,),
    folder="manual",
    file="package_factors",
)
