"""The tables that a package review takes from the reviews that `gl_review` and `ilf_review` name."""

from losscost.reviews.gl.classes.summary import CHANGE_SUMMARY
from losscost.reviews.gl.classes.tables import RELATIVITIES
from losscost.reviews.gl.inputs import CELLS
from losscost.reviews.ilf.changes import TABLE_CHANGES

GL_CHANGE_SUMMARY = CHANGE_SUMMARY.borrowed("gl", "gl_review")
GL_CELLS = CELLS.borrowed("gl", "gl_review")
GL_RELATIVITIES = RELATIVITIES.borrowed("gl", "gl_review")
ILF_TABLE_CHANGES = TABLE_CHANGES.borrowed("ilf", "ilf_review")
