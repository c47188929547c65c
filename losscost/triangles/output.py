"""The CSV files of `develop` and `backtest`. Figures are unrounded."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from losscost.files.csv_output import write_csv
from losscost.results.tables import number_text
from losscost.triangles.backtesting import Backtest
from losscost.triangles.developing import Development
from losscost.triangles.triangle import age_text


def _texts(*figures: float) -> list[str]:
    return [number_text(float(figure), 0, exact=True) for figure in figures]


def _write(path: Path, keys: Sequence[str], columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A key that has the name of one of our columns gives way to it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    write_csv(path, [*(f"{key}_key" if key in columns else key for key in keys), *columns], rows)


def write_factors(path: Path, keys: Sequence[str], developments: Sequence[Development]) -> None:
    rows = (
        [*one.triangle.keys, age_text(age), *_texts(link, factor), " ".join(one.notes)]
        for one in developments
        for age, link, factor in zip(one.triangle.ages, one.links, one.factors, strict=True)
    )
    _write(path, keys, ["age", "link_ratio", "factor_to_ultimate", "note"], rows)


def write_ultimates(path: Path, keys: Sequence[str], developments: Sequence[Development]) -> None:
    rows = []
    for one in developments:
        figures = (one.latest_ages, one.latest, one.ultimates, one.errors.by_year)
        for label, *year in zip(one.triangle.labels, *figures, strict=True):
            rows.append([*one.triangle.keys, label, *_texts(*year)])
        rows.append([*one.triangle.keys, "total", "", *_texts(*one.totals, float(one.errors.total))])
    _write(path, keys, ["accident_year", "age", "value", "ultimate", "standard_error"], rows)


def write_predictions(path: Path, backtests: Sequence[Backtest]) -> None:
    keys = list(dict.fromkeys(key for backtest in backtests for key in backtest.key_names))
    rows = []
    for backtest in backtests:
        for one in (one for trials in backtest.panels.values() for one in trials):
            named = dict(zip(backtest.key_names, one.triangle.keys, strict=True))
            for place, row in enumerate(one.rows):
                start = [*(named.get(key, "") for key in keys), backtest.source, one.triangle.labels[row]]
                start += _texts(
                    one.from_ages[place], one.to_ages[place], one.known[place], one.emerged[place]
                )
                rows += [[*start, name, *_texts(foreseen[place])] for name, foreseen in one.predicted.items()]
    columns = ["source", "accident_year", "from_age", "to_age", "value", "emerged", "choice", "predicted"]
    _write(path, keys, columns, rows)
