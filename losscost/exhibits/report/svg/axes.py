"""Axes: round ticks that cover the data, and their labels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Style = Literal["number", "percent", "change", "dollars", "count", "year", "age"]

_MULTIPLES = ((1e9, "B"), (1e6, "M"), (1e3, "K"))
_LEAST_SPAN = {"change": 0.02, "percent": 0.02, "count": 4.0}
_YEARS_OF_AGE = 12


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: dict[float, str]
    log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def axis_for(values: Iterable[float], style: Style, most_ticks: int, *, log: bool = False) -> Axis:
    known = [value for value in values if math.isfinite(value) and (value > 0 or not log)] or [1.0]
    low, high = min(known), max(known)
    if log:
        return _log_axis(low, high, style, most_ticks)
    if style in ("year", "age"):
        return _time_axis(low, high, style, most_ticks)
    least = _LEAST_SPAN.get(style, 0.02 * max(abs(low), abs(high)) or 1.0)
    if high - low < least:
        low = low if low == 0 else (low + high - least) / 2
        high = low + least
    step = _step(low, high, most_ticks)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = [number * step for number in range(first, last + 1)]
    # An end tick that is far from the data is dropped, while three remain to read the scale from.
    margin = 0.05 * (high - low)
    low = low - margin if len(ticks) > 3 and low - ticks[0] > max(step / 2, margin) else ticks[0]
    ticks = [tick for tick in ticks if tick >= low]
    high = high + margin if len(ticks) > 3 and ticks[-1] - high > max(step / 2, margin) else ticks[-1]
    return Axis(low, high, {tick: _label(tick, style, step) for tick in ticks if tick <= high})


def _step(low: float, high: float, most_ticks: int) -> float:
    power = 10.0 ** math.floor(math.log10((high - low) / most_ticks))
    steps = [multiple * power for multiple in (1, 2, 5, 10, 20, 50)]
    fitting = (s for s in steps if math.ceil(high / s - 1e-9) - math.floor(low / s + 1e-9) < most_ticks)
    return next(fitting, steps[-1])


def _time_axis(low: float, high: float, style: Style, most_ticks: int) -> Axis:
    unit = _YEARS_OF_AGE if style == "age" else 1
    every = next((n for n in (1, 2, 3, 5, 10, 20, 50) if (high - low) / unit / n < most_ticks), 100)
    first = low if style == "age" else math.ceil(low / every) * every
    ticks = [first + unit * every * n for n in range(int((high - first) // (unit * every)) + 1)]
    ticks = ticks or [math.floor(low)]
    margin = max(0.03 * (high - low), unit / 8)
    return Axis(min(low, *ticks) - margin, high + margin, {tick: f"{tick:.0f}" for tick in ticks})


def _log_axis(low: float, high: float, style: Style, most_ticks: int) -> Axis:
    low, high = (low / 2, high * 2) if high < 2 * low else (low / 1.1, high * 1.1)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1, 2, 5), (1, 3), (1,)):
        ticks = [m * 10.0**decade for decade in decades for m in multiples if low <= m * 10.0**decade <= high]
        if len(ticks) <= most_ticks:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most_ticks) or 1]
    return Axis(low, high, {tick: _label(tick, style, tick) for tick in ticks}, log=True)


def _label(value: float, style: Style, step: float) -> str:
    suffix = ""
    if style in ("percent", "change"):
        value, step, suffix = 100 * value, 100 * step, "%"
    elif style in ("dollars", "count") or step >= 1e3:
        size, suffix = next((m for m in _MULTIPLES if abs(value) >= m[0] and step >= m[0] / 10), (1.0, ""))
        value, step = value / size, step / size
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    sign = "−" if value < 0 else "+" if value > 0 and style == "change" else ""
    return f"{sign}{'$' if style == 'dollars' else ''}{abs(value):,.{decimals}f}{suffix}"
