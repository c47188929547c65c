"""The charts of the commercial auto review."""

from losscost.exhibits.report.charts import common
from losscost.exhibits.report.charts.figure import Charts, Figure
from losscost.exhibits.report.svg import Plot, Series, Strip
from losscost.exhibits.report.view import View, split
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL


def _trends(view: View, points: Rows) -> list[Figure]:
    fits, columns = view["trend_fits"], ("value", "fitted_value", "annual_change")
    return [
        common.trend_fits("Severity trend", points.where(measure="severity"), fits, columns, "dollars"),
        common.trend_fits(
            "Prices of vehicles and repairs", points.without(measure="severity"), fits, columns, "number"
        ),
    ]


def _wind_and_water(view: View, rows: Rows) -> list[Figure]:
    def panel(title: str, part: Rows) -> Plot:
        bars = Series("", "bars", 1, part.key("wind_water_ratio"), part.number("accident_year"))
        return Plot(title, [bars], x="year", y="number", x_title="Accident year")

    caption = "Wind and water losses as a multiple of all other losses of the coverage."
    return [Figure("Wind and water by year", caption, (panel(*part) for part in split(rows, "segment")))]


def _territories(view: View, rows: Rows) -> list[Figure]:
    def panel(title: str, part: Rows) -> Strip:
        statewide = float(part.where(territory=ALL).key("experience_ratio")[0])
        each, level = part.without(territory=ALL), statewide if statewide == statewide else 1
        return common.credibility_strip(title, each, "territory", "experience_ratio", "formula_ratio", level)

    caption = (
        "The less credible a territory, the further it is drawn toward the statewide ratio, the dark line."
    )
    panels = (panel(*part) for part in split(rows, "segment", "coverage"))
    return [
        Figure("Territories' experience ratios and their credibility", caption, panels),
        common.changes_by("Change in the loss cost, by territory", rows, "territory", "selected_change"),
    ]


CHARTS: Charts = {
    "development": lambda view, rows: [common.development(rows)],
    "trend_fitted_values": _trends,
    "wind_water": _wind_and_water,
    "statewide_experience": lambda view, rows: [
        common.experience_by_year(rows, view["statewide_indication"], "weight")
    ],
    "territory_indication": _territories,
}
