"""The body of the report: each step in its own words, with its charts and its tables."""

from dataclasses import dataclass

from markupsafe import Markup

from losscost.exhibits.formats import heading
from losscost.exhibits.numbering import Exhibit
from losscost.exhibits.report.charts import figures_for
from losscost.exhibits.report.charts.figure import Figure
from losscost.exhibits.report.grids import Grid, grid_of
from losscost.exhibits.report.view import View, prose
from losscost.reviews.steps import Step


@dataclass(frozen=True)
class StepShown:
    name: str
    title: str
    words: Markup
    figures: list[Figure]
    tables: list[tuple[Exhibit, Markup, Grid]]


def parts_of(view: View) -> dict[str, list[StepShown]]:
    """The steps that have something to show, by the part of the review that they belong to."""
    parts: dict[str, list[StepShown]] = {}
    for step in view.calculation.kind.steps:
        if (shown := _shown(view, step)).tables:
            title = "The changes in full" if step.group == "summary" else heading(step.group)
            parts.setdefault(title, []).append(shown)
    return parts


def _shown(view: View, step: Step) -> StepShown:
    made = [view.exhibits[table.name] for table in step.writes if table.name in view.exhibits]
    made = [exhibit for exhibit in made if exhibit.step and len(view[exhibit.table.name])]
    figures = [figure for exhibit in made for figure in figures_for(view, exhibit.table.name)]
    tables = [(e, prose(e.table.meaning), grid_of(view, view[e.table.name])) for e in made]
    return StepShown(step.name, heading(step.name), prose(step.meaning), figures, tables)
