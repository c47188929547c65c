"""What a chart shows, and the SVG elements that it is drawn with."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Literal

from markupsafe import Markup

from losscost.formulas.formula import Values

Mark = Literal["line", "dashes", "dots", "rings", "bars"]

CHARACTER = 5.5
"""About the width of a label's character, in the units of a chart."""


@dataclass(frozen=True)
class Series:
    name: str
    """In the legend, where one name has one look across a figure's panels."""
    mark: Mark
    colour: int
    """0 is grey, 1 the page's main colour, 2 its accent, and 3 to 5 others."""
    values: Values
    """A missing value is not drawn."""
    at: Values | None = None
    """Where along the horizontal axis, in a plot."""


def text(x: float, y: float, words: str, anchor: str = "middle", look: str = "") -> str:
    styled = f' class="{look}"' if look else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{styled}>{escape(words)}</text>'


def path(points: Iterable[tuple[float, float]], look: str) -> str:
    return f'<path class="{look}" d="M{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>'


def point(x: float, y: float, series: Series, radius: float) -> str:
    mark = "rings" if series.mark == "rings" else "dots"
    return f'<circle class="{mark} c{series.colour}" cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>'


def bar(xs: tuple[float, float], ys: tuple[float, float], look: str) -> str:
    size = f'width="{abs(xs[1] - xs[0]):.1f}" height="{abs(ys[1] - ys[0]):.1f}"'
    return f'<rect class="{look}" x="{min(xs):.1f}" y="{min(ys):.1f}" {size}/>'


def svg(title: str, width: float, height: float, elements: Iterable[str]) -> Markup:
    start = (
        f'<svg class="chart" viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escape(title)}">'
    )
    return Markup(f"{start}{''.join(elements)}</svg>")
