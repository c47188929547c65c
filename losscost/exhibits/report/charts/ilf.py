"""The charts of the increased limits review."""

from collections.abc import Iterator

from losscost.exhibits.report.charts import common
from losscost.exhibits.report.charts.figure import Charts, Figure
from losscost.exhibits.report.svg import Mark, Plot, Series, Style
from losscost.exhibits.report.view import View, split
from losscost.reviews.rows import Rows


def _by_limit(rows: Rows, style: Style, *lines: tuple[str, Mark, int, str]) -> Iterator[Plot]:
    """A panel for each table. A line is its name, mark, colour and column."""
    for title, part in split(rows, "ilf_table"):
        series = [Series(*line[:3], part.key(line[3]), part.number("limit")) for line in lines]
        yield Plot(title, series, x="dollars", y=style, x_title="Limit per occurrence", log_x=True)


def _trend(view: View, points: Rows) -> list[Figure]:
    columns = ("average_severity", "fitted_severity", "indicated_trend")
    return [common.trend_fits("Severity trend", points, view["severity_trend"], columns, "dollars")]


def _severity(view: View, rows: Rows) -> list[Figure]:
    panels = _by_limit(
        rows,
        "dollars",
        ("Fitted", "line", 1, "fitted_severity"),
        ("Empirical", "rings", 2, "empirical_severity"),
    )
    return [
        Figure("Fitted against empirical severity", "The average loss, when capped at each limit.", panels)
    ]


def _factors(view: View, rows: Rows) -> list[Figure]:
    panels = _by_limit(
        rows,
        "number",
        ("Without the risk load", "dashes", 0, "factor_without_risk_load"),
        ("Selected", "line", 1, "selected_factor"),
        ("Indicated", "rings", 2, "indicated_factor"),
    )
    return [Figure("Limit curves", "The cost of each limit as a multiple of the basic limit's.", panels)]


def _changes(view: View, rows: Rows) -> list[Figure]:
    panels = _by_limit(
        rows, "number", ("Current", "dashes", 0, "current_factor"), ("Selected", "line", 1, "selected_factor")
    )
    return [
        Figure("Current and selected factors", "", panels),
        common.changes_by("Change by limit", rows, "limit", "selected_change"),
    ]


CHARTS: Charts = {
    "development": lambda view, rows: [common.development(rows)],
    "trend_fitted_values": _trend,
    "severity_fit": _severity,
    "occurrence_factors": _factors,
    "limit_changes": _changes,
}
