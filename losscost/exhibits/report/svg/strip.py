"""Bars and points for a list of named rows, with a figure or a credibility beside each."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from markupsafe import Markup

from losscost.exhibits.report.svg import marks
from losscost.exhibits.report.svg.axes import Style, axis_for
from losscost.exhibits.report.svg.marks import CHARACTER, Series
from losscost.formulas.formula import Values

_ROW, _TOP, _BOTTOM = 15, 16, 20
_LONGEST_LABEL = 30
_GAUGE = 34


@dataclass(frozen=True)
class Strip:
    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    _: KW_ONLY
    style: Style
    level: float
    """Where bars start, and what points are read against."""
    note: str = ""
    beside: Sequence[str] = ()
    """Each row's figure, in a column at the right."""
    beside_title: str = ""
    gauge: Values | None = None
    """Each row's share from 0 to 1, drawn next to that figure."""
    covers: Sequence[float] = ()
    """Other values for the axis to reach, so that several strips can share it."""

    def svg(self, width: float) -> Markup:
        labels = [t if len(t) <= _LONGEST_LABEL else t[: _LONGEST_LABEL - 1] + "…" for t in self.labels]
        left = 14 + CHARACTER * max(map(len, labels), default=0)
        figures = CHARACTER * max(map(len, self.beside), default=0)
        right = width - 16 - figures - (0 if self.gauge is None else _GAUGE + 5)
        values = [value for series in self.series for value in series.values.tolist()]
        across = axis_for(
            [*values, *self.covers, self.level], self.style, min(7, max(3, int((right - left) / 36) + 1))
        )
        floor = _TOP + _ROW * len(labels)

        def x_of(value: float) -> float:
            return left + across.share(value) * (right - left)

        elements = [marks.text(width, _TOP - 6, self.beside_title, "end", "title")]
        for tick, label in across.ticks.items():
            elements.append(marks.path([(x_of(tick), _TOP), (x_of(tick), floor)], "grid"))
            elements.append(marks.text(x_of(tick), floor + 13, label))
        elements.append(marks.path([(x_of(self.level), _TOP), (x_of(self.level), floor)], "axis"))
        for row, label in enumerate(labels):
            y = _TOP + _ROW * (row + 0.5)
            elements.append(marks.text(left - 9, y + 3.3, label, "end", "label"))
            known = [(s, x_of(s.values[row])) for s in self.series if np.isfinite(s.values[row])]
            elements += _row(known, y, x_of(self.level))
            if self.beside:
                elements.append(marks.text(width, y + 3.3, self.beside[row], "end", "label"))
            if self.gauge is not None and np.isfinite(self.gauge[row]):
                start = width - figures - 5 - _GAUGE
                for share, look in ((1.0, "track"), (float(np.clip(self.gauge[row], 0, 1)), "bars c0")):
                    elements.append(marks.bar((start, start + _GAUGE * share), (y - 2.5, y + 2.5), look))
        return marks.svg(self.title, width, floor + _BOTTOM, elements)


def _row(known: list[tuple[Series, float]], y: float, origin: float) -> list[str]:
    bars = [
        marks.bar((origin, x), (y - 4.5, y + 4.5), f"bars c{s.colour}") for s, x in known if s.mark == "bars"
    ]
    points = [(series, x) for series, x in known if series.mark != "bars"]
    joint = [marks.path([(x, y) for _, x in points], "joint")] if len(points) > 1 else []
    return [*bars, *joint, *(marks.point(x, y, series, 3.1) for series, x in points)]
