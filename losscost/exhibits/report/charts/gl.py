"""The charts of the general liability review."""

import numpy as np

from losscost.exhibits.report.cells import printed
from losscost.exhibits.report.charts import common
from losscost.exhibits.report.charts.figure import Charts, Figure
from losscost.exhibits.report.svg import Plot, Series
from losscost.exhibits.report.view import View, split
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL

_BIN_WIDTHS = (0.02, 0.05, 0.1, 0.25, 1.0)
_MOST_BINS = 45


def _development(view: View, rows: Rows) -> list[Figure]:
    figure = common.development(rows.where(measure="incurred_indemnity", deductible_basis="full"))
    figure.title += ": indemnity of policies with no deductible"
    return [figure]


def _severity(view: View, points: Rows) -> list[Figure]:
    columns = ("severity", "fitted_severity", "annual_trend")
    return [common.trend_fits("Severity trend", points, view["severity_trend"], columns, "dollars")]


def _frequency(view: View, rows: Rows) -> list[Figure]:
    def panel(title: str, part: Rows) -> Plot:
        line = Series("", "line", 1, part.key("frequency"), part.number("accident_year"))
        return Plot(title, [line], x="year", y="number", x_title="Accident year")

    caption = rows.sheet.table.column("frequency").meaning
    return [Figure("Frequency by year", caption, (panel(*part) for part in split(rows, "segment")))]


def _package_factors(view: View, rows: Rows) -> list[Figure]:
    series = {"Current": "current_factor", "Indicated": "indicated_factor"}
    return [common.package_factors("Implicit package factors", rows, series)]


def _class_changes(view: View, rows: Rows) -> list[Figure]:
    """A state's products loss costs follow the multistate ones, so those are drawn only in the overview."""
    limits = view["class_limits"]
    if view.state and "region" in rows.sheet.table.key_names:
        rows = rows.where(region=view.state)
    panels = (
        _spread(title, part, limits.where(segment=part.key("segment")[0]))
        for title, part in split(rows, "segment")
        if np.nan_to_num(part.key("change")).any()
    )
    caption = "How many loss costs change by each amount. Rounding can leave a capped change inside its cap."
    return [Figure("The spread of class changes", caption, panels)]


def _spread(title: str, rows: Rows, limits: Rows) -> Plot:
    known = rows.where(np.isfinite(rows.key("change")))
    changes, capped = known.key("change"), known.key("cap_flag") != ""
    caps = {name: limits.key(f"{name}_cap")[:1].tolist() for name in ("lower", "upper")}
    guides = {
        f"Cap {printed(limits.sheet.table.column(f'{name}_cap'), cap)}": cap
        for name, found in caps.items()
        for cap in found
        if cap == cap
    }
    span = float(np.ptp([*changes, *guides.values(), 0.0]))
    width = next((width for width in _BIN_WIDTHS if span / width <= _MOST_BINS), span / _MOST_BINS)
    series = []
    for name, colour, chosen in (("Within the caps", 1, ~capped), ("Held at a cap", 2, capped)):
        bins, counts = np.unique(np.floor(changes[chosen] / width + 0.5), return_counts=True)
        series.append(Series(name, "bars", colour, counts, bins * width))
    note = f"{len(known):,} loss costs, {int(capped.sum()):,} capped"
    return Plot(
        title, series, x="change", y="count", x_title="Change", note=note, guides=guides, bar_width=width
    )


def _after_capping(view: View, rows: Rows) -> list[Figure]:
    return [
        common.changes_by(
            "Change by class group", rows.where(territory=ALL), "class_group", "adjusted_change"
        ),
        common.changes_by("Change by territory", rows.where(class_group=ALL), "territory", "adjusted_change"),
    ]


CHARTS: Charts = {
    "development": _development,
    "severity_fit": _severity,
    "frequency": _frequency,
    "experience_ratios": lambda view, rows: [
        common.experience_by_year(rows, view["statewide_indication"], "year_weight")
    ],
    "relativities": lambda view, rows: [common.relativities(rows)],
    "indicated_package_factors": _package_factors,
    "premises_loss_costs": _class_changes,
    "products_loss_costs": _class_changes,
    "class_group_changes": _after_capping,
}
