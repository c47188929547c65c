"""The charts of each kind of review, by the table that they draw. A table needs none."""

from losscost.exhibits.report.charts import auto, gl, ilf, package
from losscost.exhibits.report.charts.figure import Figure
from losscost.exhibits.report.view import View

CHARTS = {"auto": auto.CHARTS, "gl": gl.CHARTS, "ilf": ilf.CHARTS, "package": package.CHARTS}


def figures_for(view: View, table: str) -> list[Figure]:
    draw = CHARTS.get(view.calculation.kind.name, {}).get(table)
    return [figure for figure in draw(view, view[table]) if figure.panels] if draw else []
