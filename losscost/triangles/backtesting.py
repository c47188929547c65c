"""Backtests of a triangle file, and of a project's reviews."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from losscost.errors import InputError
from losscost.files.header import name_key
from losscost.files.settings import suggestion
from losscost.triangles.choices import Complement, choices, chosen_constant, pooled_links
from losscost.triangles.reading import read_triangles
from losscost.triangles.scoring import Trial, trial, without_diagonals
from losscost.triangles.triangle import Triangle, TriangleFile

MEASURE = "measure"


@dataclass(frozen=True)
class Backtest:
    source: str
    key_names: tuple[str, ...]
    panels: dict[str, list[Trial]]
    """The trials that are scored together, by a title. Dollars and counts are never added up."""
    notes: list[str] = field(default_factory=list)


def run_backtest(
    source: str,
    file: TriangleFile,
    visible: list[Triangle],
    title: Callable[[Triangle, Complement | None], str],
    complements: dict[tuple[str, ...], Complement],
) -> Backtest:
    panels: dict[str, list[Trial]] = {}
    unscored = []
    for whole, seen in zip(file.triangles, visible, strict=True):
        complement = complements.get(whole.keys)
        one = trial(whole, seen, choices(seen, complement))
        if one.rows:
            panels.setdefault(title(whole, complement), []).append(one)
        else:
            unscored.append(whole.name)
    notes = list(file.notes)
    if unscored:
        notes.append(
            f"Too little is left to score {len(unscored):,} of the triangles, such as {unscored[0]}."
        )
    return Backtest(source, file.key_names, dict(sorted(panels.items())), notes)


def backtest_file(path: Path, diagonals: int, across: str | None = None) -> Backtest:
    """With `across`, triangles that differ only in that key lean on their sum."""
    file = read_triangles(path)
    places = {name_key(name): place for place, name in enumerate(file.key_names)}
    visible = without_diagonals(file.triangles, diagonals)
    complements: dict[tuple[str, ...], Complement] = {}
    if across is None:
        shown = [places[MEASURE]] if MEASURE in places else []
    elif name_key(across) not in places:
        hint = suggestion(across, file.key_names) if file.key_names else "It holds a single triangle."
        raise InputError(f"{path} has no key column {across!r} for --across. {hint}")
    else:
        shown = [place for key, place in places.items() if key != name_key(across)]

    def title(triangle: Triangle, complement: Complement | None = None) -> str:
        constant = [f"K = {complement.constants:,.0f}"] if complement else []
        return ", ".join([*(triangle.keys[place] for place in shown), *constant])

    pools: dict[tuple[str, ...], list[Triangle]] = {}
    for triangle in visible if across else ():
        pools.setdefault(tuple(triangle.keys[place] for place in shown), []).append(triangle)
    for pool in pools.values():
        # K sees only the visible cells: it is the best at predicting the diagonals before the hidden ones.
        if (constant := chosen_constant(pool, diagonals)) is None:
            file.notes.append(f"Too little is left to choose K for {title(pool[0]) or 'these triangles'}.")
        else:
            complement = Complement(pooled_links(pool), constant)
            complements |= {triangle.keys: complement for triangle in pool}
    return run_backtest(path.name, file, visible, title, complements)
