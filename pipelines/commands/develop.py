from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from losscost.pipelines.options import Panel

if TYPE_CHECKING:
    from losscost.triangles.developing import Development

PANEL = Panel.TRIANGLES
SHOWN_IN_FULL = 4
SHOWN_AS_TOTALS = 60
NOTES_SHOWN = 10


class Average(Enum):
    VOLUME = "volume"
    SIMPLE = "simple"
    BEST_3_OF_5 = "best-3-of-5"


def develop(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Cumulative values: rows of accident_year, age, value and any keys, or a pasted triangle.",
        ),
    ],
    average: Annotated[Average, typer.Option(help="How a link's ratios are averaged.")] = Average.VOLUME,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write link ratios and factors to ultimate, as CSV.")
    ] = None,
    ultimates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write ultimates and standard errors, as CSV.")
    ] = None,
) -> None:
    """Develop any triangles to ultimate, with Mack standard errors."""
    from losscost.pipelines.figures import refuse_overwriting, show_notes
    from losscost.pipelines.terminal import console
    from losscost.triangles.developing import develop_all
    from losscost.triangles.output import write_factors, write_ultimates
    from losscost.triangles.reading import read_triangles

    refuse_overwriting(file, out, ultimates)
    read = read_triangles(file)
    developments, written = develop_all(read, average.value), []
    for path, write, what in ((out, write_factors, "Factors"), (ultimates, write_ultimates, "Ultimates")):
        if path:
            write(path, read.key_names, developments)
            written.append(f"{what} are in {path}")

    if len(developments) <= SHOWN_IN_FULL:
        for one in developments:
            console().print(f"\n{one.triangle.name or file.name}: {average.value} average", style="bold")
            _show_in_full(one)
            show_notes(one.notes)
    else:
        console().print(f"\n{len(developments):,} triangles: {average.value} average", style="bold")
        _show_totals(" ".join(read.key_names), developments)
        if not (out and ultimates):
            written.append("--out FILE writes every factor and note, and --ultimates FILE every ultimate.")
    if average is not Average.VOLUME:
        read.notes.append(
            "The standard errors are those of the volume-weighted chain ladder. They show how noisy the "
            f"triangle is, and are not the errors of the {average.value} ultimates."
        )
    show_notes(read.notes)
    for line in written:
        console().print(line)


def _amounts(one: "Development", latest: float, ultimate: float, error: float) -> list[str]:
    from losscost.pipelines.figures import figure

    decimals = 0 if abs(one.totals[0]) >= 100 else 3  # such as loss ratios
    return [figure(amount, decimals) for amount in (latest, ultimate, ultimate - latest, error)]


def _show_in_full(one: "Development") -> None:
    from losscost.pipelines.figures import figure, show_table
    from losscost.pipelines.terminal import console
    from losscost.triangles.triangle import age_text

    by_age = zip(one.triangle.ages, one.links, one.factors, strict=True)
    rows = [[age_text(age), figure(link, 4), figure(factor, 4)] for age, link, factor in by_age]
    show_table([], ["age", "link ratio", "factor to ultimate"], rows)
    by_year = zip(one.triangle.labels, one.latest, one.ultimates, one.errors.by_year, strict=True)
    rows = [[label, *_amounts(one, *figures)] for label, *figures in by_year]
    rows.append(["total", *_amounts(one, *one.totals, float(one.errors.total))])
    console().print()
    show_table(["year"], ["latest", "ultimate", "to emerge", "Mack std. error"], rows)


def _show_totals(keys: str, developments: list["Development"]) -> None:
    from losscost.pipelines.figures import show_notes, show_table
    from losscost.pipelines.terminal import console

    rows = []
    for one in developments[:SHOWN_AS_TOTALS]:
        latest, ultimate, _, error = _amounts(one, *one.totals, float(one.errors.total))
        rows.append([" ".join(one.triangle.keys), latest, ultimate, error])
    show_table([keys], ["latest", "ultimate", "Mack std. error"], rows)
    if len(developments) > SHOWN_AS_TOTALS:
        console().print(f"... and {len(developments) - SHOWN_AS_TOTALS:,} more")
    noted = [f"{one.triangle.name}: {' '.join(one.notes)}" for one in developments if one.notes]
    show_notes(noted[:NOTES_SHOWN])
    if len(noted) > NOTES_SHOWN:
        show_notes([f"{len(noted) - NOTES_SHOWN:,} more triangles have notes."])
