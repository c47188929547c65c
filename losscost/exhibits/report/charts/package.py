"""The charts of the package review."""

from losscost.exhibits.report.charts import common
from losscost.exhibits.report.charts.figure import Charts, Figure
from losscost.exhibits.report.view import View
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL


def _factors(view: View, rows: Rows) -> list[Figure]:
    if view.state is None:
        return []
    series = {"Current": "current_factor", "Indicated": "indicated_factor", "Selected": "selected_factor"}
    parts = rows.without(part=ALL)
    return [
        common.package_factors("Package factors", parts, series),
        common.changes_by("Change in the package factor", parts, "type_of_policy", "selected_change"),
    ]


CHARTS: Charts = {
    "relativities": lambda view, rows: [common.relativities(rows)],
    "package_factors": _factors,
}
