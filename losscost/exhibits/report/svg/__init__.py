"""Small charts as inline SVG. Colours and type come from the page's style sheet, and all text is escaped."""

from losscost.exhibits.report.svg.axes import Style
from losscost.exhibits.report.svg.marks import Mark, Series
from losscost.exhibits.report.svg.plot import Plot
from losscost.exhibits.report.svg.strip import Strip

__all__ = ["Mark", "Plot", "Series", "Strip", "Style"]
