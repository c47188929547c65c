"""A comparison, for the terminal."""

import json
import textwrap
from decimal import Decimal
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from losscost.exhibits.compare import Comparison
from losscost.exhibits.compare.differences import Differences
from losscost.exhibits.compare.drivers import Driver
from losscost.exhibits.compare.moves import Move
from losscost.exhibits.compare.walk import MEASURES, Split
from losscost.exhibits.formats import figure_text

MOVES_SHOWN = 12
_LONGEST_VALUE = 60
_LOG_WIDTH = 160
"""Piped output has no width of its own, and a row is easier to search for on one line."""


def print_comparison(comparison: Comparison, out: Console) -> None:
    if not out.is_terminal:
        out.width = max(out.width, _LOG_WIDTH)
    _print_differences(comparison.differences, out)
    _print_moves(comparison.moves, out)
    _print_split(comparison.split, out)
    if built_in := comparison.differences.built_in:
        _say(
            out,
            f"The experience tables were built from records under {', '.join(built_in)}. "
            "What changed through those tables counts toward the tables' driver.",
        )


def _table(*labels: str, figures: tuple[str, ...] = ()) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1), collapse_padding=True)
    for label in labels:
        table.add_column(label, overflow="fold")
    for heading in figures:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def _say(out: Console, words: str, *, heading: bool = False) -> None:
    wrapped = textwrap.fill(words, min(out.width, 100))
    out.print(f"\n{wrapped}" if heading else wrapped, style="bold" if heading else None)


def _print_differences(differences: Differences, out: Console) -> None:
    _say(out, "Settings that differ" if differences.settings else "The settings are the same.", heading=True)
    if differences.settings:
        table = _table("setting", "A", "B", "driver")
        for setting in differences.settings:
            driver = setting.driver.value if setting.driver else "none"
            table.add_row(setting.key, _value(setting.first), _value(setting.second), driver)
        out.print(table)
    _say(out, "Inputs that differ" if differences.tables else "The inputs are the same.", heading=True)
    if differences.tables:
        table = _table("input", "driver", figures=("rows changed", "added", "removed"))
        for each in differences.tables:
            table.add_row(
                each.path, each.driver.value, *map("{:,}".format, (each.changed, each.added, each.removed))
            )
        out.print(table)


def _value(value: Any) -> str:
    text = "not set" if value is None else value if isinstance(value, str) else json.dumps(value)
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def _print_moves(moves: list[Move], out: Console) -> None:
    if not moves:
        _say(out, "No figure that both have moved.", heading=True)
        return
    _say(out, "Figures that moved most: one from the summary, then one from each table", heading=True)
    table = _table("table, row and column", figures=("A", "B", "moved"))
    for move in moves[:MOVES_SHOWN]:
        figures = (figure_text(move.column, value) for value in (move.first, move.second))
        table.add_row(f"{move.table.name} {move.key} {move.column.name}", *figures, f"{move.moved:,}")
    out.print(table)
    total = sum(move.moved for move in moves)
    _say(out, f"Figures moved: {total:,}. Tables in which any moved: {len(moves)}.")


def _print_split(split: Split, out: Console) -> None:
    if len(split.regions) == 1:
        _print_one_region(split, out)
    elif split.regions:
        _print_many_regions(split, out)
    else:
        _say(
            out, "A and B have no state or region in common, so there is no headline to split.", heading=True
        )
    if len(split.legs) > 1:
        _say(
            out,
            "The drivers were swapped from A's to B's in this order. The order matters: each is measured "
            "with the earlier ones already in place.",
        )
    if any(len(leg) > 1 for leg in split.legs):
        _say(out, "Drivers are joined by + where no valid review lies between them.")
    if any(None in walk.parts for walk in split.walks.values()):
        _say(
            out,
            "n/a: there is no headline at that point. If both ends have one, the next driver includes it.",
        )
    for letter, regions in (("A", split.only_first), ("B", split.only_second)):
        if regions:
            _say(out, f"Only {letter} has {', '.join(regions)}.")


def _print_one_region(split: Split, out: Console) -> None:
    walks = [split.walks[split.regions[0], measure] for measure in MEASURES]
    _say(out, f"The headline of {split.regions[0]}, with its drivers in points", heading=True)
    table = _table("", figures=MEASURES)
    table.add_row("A", *(_points(walk.first, "%") for walk in walks), style="bold")
    for place, leg in enumerate(split.legs):
        table.add_row(f"  {_name(leg)}", *(_points(walk.parts[place], " ") for walk in walks))
    table.add_row("B", *(_points(walk.second, "%") for walk in walks), style="bold")
    out.print(table)


def _print_many_regions(split: Split, out: Console) -> None:
    for measure in MEASURES:
        _say(out, f"The {measure} headlines, with their drivers in points", heading=True)
        table = _table("", figures=("A", *map(_name, split.legs), "B"))
        for region in split.regions:
            walk = split.walks[region, measure]
            table.add_row(
                region, _points(walk.first, "%"), *map(_points, walk.parts), _points(walk.second, "%")
            )
        out.print(table)


def _name(leg: tuple[Driver, ...]) -> str:
    return " + ".join(driver.value for driver in leg)


def _points(change: Decimal | None, unit: str = "") -> str:
    if change is None:
        return "n/a"
    return f"{100 * change:+.1f}{unit}" if change else f"0.0{unit}"
