"""A figure: small charts side by side, under one title and one legend."""

from collections.abc import Callable, Iterable

import numpy as np

from losscost.exhibits.report.svg import Plot, Series, Strip
from losscost.exhibits.report.view import View
from losscost.reviews.rows import Rows

_SHORT_LABEL = 12


class Figure:
    def __init__(self, title: str, caption: str, panels: Iterable[Plot | Strip]) -> None:
        self.title, self.caption = title, caption
        self.panels = [panel for panel in panels if any(map(_has_values, panel.series))]
        if not any(np.nan_to_num(series.values).any() for panel in self.panels for series in panel.series):
            self.panels = []  # nothing but zeros, as where a thin state keeps its loss costs

    @property
    def wide(self) -> bool:
        """Two panels to a row, not three, where long labels would leave no room to draw."""
        strips = (panel for panel in self.panels if isinstance(panel, Strip))
        return any(len(label) > _SHORT_LABEL for strip in strips for label in strip.labels)

    @property
    def width(self) -> int:
        """Of a panel, in units that make its type the same size in every figure."""
        return 460 if self.wide else 320

    @property
    def legend(self) -> list[Series]:
        drawn = (series for panel in self.panels for series in panel.series if _has_values(series))
        return list({series.name: series for series in drawn if series.name}.values())


def _has_values(series: Series) -> bool:
    return bool(np.isfinite(series.values).any())


Charts = dict[str, Callable[[View, Rows], list[Figure]]]
"""By table: what draws its rows."""
