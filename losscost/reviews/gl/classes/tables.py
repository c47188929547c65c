"""The relativity tables, which a package review may borrow."""

from losscost.reviews.common.relativities.tables import relativity_tables
from losscost.reviews.gl.keys import SEGMENT

FIT_TABLES = relativity_tables(SEGMENT)
RELATIVITY_CELLS, RELATIVITIES = FIT_TABLES.cells, FIT_TABLES.levels
