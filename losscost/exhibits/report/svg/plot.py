"""Lines, points and stacked columns over a numeric axis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from markupsafe import Markup

from losscost.exhibits.report.svg import marks
from losscost.exhibits.report.svg.axes import Style, axis_for
from losscost.exhibits.report.svg.marks import CHARACTER, Series

_HEIGHT, _TOP, _BOTTOM, _RIGHT = 184, 12, 34, 14
_CROWD = 30
"""With more points than this, each is drawn smaller."""


@dataclass(frozen=True)
class Plot:
    title: str
    series: Sequence[Series]
    _: KW_ONLY
    x: Style
    y: Style
    x_title: str
    note: str = ""
    """A few words beside the title, such as the fitted change."""
    log_x: bool = False
    level: float | None = None
    """A horizontal line to read the values against."""
    guides: Mapping[str, float] = field(default_factory=dict)
    """Named vertical lines."""
    bar_width: float = 0.7

    def svg(self, width: float) -> Markup:
        drawn = [(series, self._points(series)) for series in self.series]
        xs = [x for _, points in drawn for x, _ in points] + list(self.guides.values())
        ys = [y for _, points in drawn for _, y in points] + ([] if self.level is None else [self.level])
        stacks = list(_stacks([pair for pair in drawn if pair[0].mark == "bars"]))
        for _, x, bottom, top in stacks:
            xs += [x - self.bar_width / 2, x + self.bar_width / 2]
            ys += [bottom, top]
        across, up = axis_for(xs, self.x, 7, log=self.log_x), axis_for(ys, self.y, 6)
        left, floor = 8 + CHARACTER * max(map(len, up.ticks.values())), _HEIGHT - _BOTTOM

        def x_of(value: float) -> float:
            return left + across.share(value) * (width - _RIGHT - left)

        def y_of(value: float) -> float:
            return floor - up.share(value) * (floor - _TOP)

        def horizontal(value: float, look: str) -> str:
            return marks.path([(left, y_of(value)), (width - _RIGHT, y_of(value))], look)

        elements = [marks.text((left + width - _RIGHT) / 2, _HEIGHT - 4, self.x_title, look="title")]
        for tick, label in up.ticks.items():
            elements += [horizontal(tick, "grid"), marks.text(left - 5, y_of(tick) + 3.3, label, "end")]
        for tick, label in across.ticks.items():
            elements.append(marks.path([(x_of(tick), floor), (x_of(tick), floor + 3)], "edge"))
            elements.append(marks.text(x_of(tick), floor + 14, label))
        elements.append(horizontal(up.low, "edge"))
        elements += [] if self.level is None else [horizontal(self.level, "axis")]
        for series, x, bottom, top in stacks:
            sides = (x_of(x - 0.46 * self.bar_width), x_of(x + 0.46 * self.bar_width))
            elements.append(marks.bar(sides, (y_of(bottom), y_of(top)), f"bars c{series.colour}"))
        for name, x in self.guides.items():
            elements.append(marks.path([(x_of(x), _TOP - 1), (x_of(x), floor)], "guide"))
            elements.append(marks.text(x_of(x), _TOP - 3, name, "start" if across.share(x) < 0.5 else "end"))
        for series, points in drawn:
            elements += _lines_and_points(series, [(x_of(x), y_of(y)) for x, y in points])
        return marks.svg(self.title, width, _HEIGHT, elements)

    def _points(self, series: Series) -> list[tuple[float, float]]:
        xs, ys = np.asarray(series.at, dtype=float), np.asarray(series.values, dtype=float)
        known = np.isfinite(xs) & np.isfinite(ys) & ((xs > 0) | (not self.log_x))
        return sorted(zip(xs[known].tolist(), ys[known].tolist(), strict=True))


def _stacks(
    bars: list[tuple[Series, list[tuple[float, float]]]],
) -> Iterator[tuple[Series, float, float, float]]:
    """Each bar's place, bottom and top. Negative bars stack downward."""
    heights: dict[tuple[float, bool], float] = {}
    for series, points in bars:
        for x, y in points:
            bottom = heights.get((x, y < 0), 0.0)
            heights[x, y < 0] = bottom + y
            yield series, x, bottom, bottom + y


def _lines_and_points(series: Series, points: list[tuple[float, float]]) -> list[str]:
    if series.mark == "bars":
        return []
    if series.mark in ("line", "dashes") and len(points) > 1:
        return [marks.path(points, f"{series.mark} c{series.colour}")]
    return [marks.point(x, y, series, 2.8 if len(points) <= _CROWD else 1.8) for x, y in points]
