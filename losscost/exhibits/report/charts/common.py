"""The charts that several kinds of review share."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from losscost.exhibits.report.cells import printed, texts_of
from losscost.exhibits.report.charts.figure import Figure
from losscost.exhibits.report.svg import Plot, Series, Strip, Style
from losscost.exhibits.report.view import labels_of, split, varying
from losscost.formulas.formula import Values
from losscost.reviews.common.keys import is_state
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL

_FITS = (("Longest fit", 1), ("Shorter fit", 2), ("Shortest fit", 3))
_GROUP_COLOURS = (0, 2, 3, 4, 5)


def panel_keys(rows: Rows, *within: str) -> list[str]:
    """The keys that tell one panel from another, when those named vary within a panel."""
    names = [name for name in rows.sheet.table.key_names if name not in within]
    return varying(rows, names) or [name for name in names if ALL not in rows.key(name).tolist()][-1:]


def years_of(rows: Rows, key: str) -> Values:
    """A year, or the end of a period, as a place on the axis of time. December is at its year's tick."""
    if rows.sheet.table.column(key).unit != "date":
        return rows.number(key)
    return np.array([day.year + day.month / 12 - 1 for day in map(date.fromisoformat, rows.key(key))])


def development(rows: Rows) -> Figure:
    groups = [region for region in dict.fromkeys(rows.key("region")) if not is_state(region)]
    colours = dict(zip(groups, _GROUP_COLOURS * len(groups), strict=False))

    def panel(title: str, part: Rows) -> Plot:
        series = [
            Series(
                name,
                "line",
                colours.get(own.key("region")[0], 1),
                own.key("factor_to_ultimate"),
                own.key("age"),
            )
            for name, own in split(part, "region")
        ]
        return Plot(title, series[::-1], x="age", y="number", x_title="Age in months", level=1)

    caption = "What a year's figure at each age is multiplied by to reach its final value."
    return Figure(
        "Factors to ultimate", caption, (panel(*p) for p in split(rows, *panel_keys(rows, "region", "age")))
    )


def trend_fits(title: str, points: Rows, fits: Rows, columns: Sequence[str], style: Style) -> Figure:
    """`columns` name the observed value, the fitted value and the fit's annual change.

    A fit's last key is its length, and a point's last key is its time.
    """
    (observed, fitted, change), (*_, length, time) = columns, points.sheet.table.key_names

    def panel(name: str, part: Rows) -> Plot:
        lines = [own for _, own in split(part, length)][::-1]
        series = [Series("Observed", "dots", 0, lines[0].key(observed), years_of(lines[0], time))]
        changes = []
        for place, own in enumerate(lines):
            look = _FITS[0 if place == 0 else 2 if place == len(lines) - 1 else 1]
            series.append(Series(look[0], "line", look[1], own.key(fitted), years_of(own, time)))
            figure = printed(fits.sheet.table.column(change), own.lookup(fits, change).value(0))
            changes.append(f"{figure} ({own.key(length)[0]})")
        axis = "Accident year" if time == "accident_year" else "Year ending December"
        return Plot(name, series, x="year", y=style, x_title=axis, note=",  ".join(changes))

    caption = f"Under each title are the fitted annual changes, with the {length} in each fit in brackets."
    return Figure(title, caption, (panel(*p) for p in split(points, *panel_keys(points, length, time))))


def experience_by_year(rows: Rows, statewide: Rows, weight: str) -> Figure:
    def panel(title: str, part: Rows) -> Plot:
        years, ratios, used = part.key("accident_year"), part.key("experience_ratio"), part.key(weight) > 0
        average, credibility = (
            part.lookup(statewide, name).value(0) for name in ("average_experience_ratio", "credibility")
        )
        span = np.array([years.min() - 0.4, years.max() + 0.4])
        series = [
            Series("Weighted year", "bars", 1, np.where(used, ratios, np.nan), years),
            Series("Year with no weight", "bars", 0, np.where(used, np.nan, ratios), years),
            Series("Weighted average", "dashes", 2, np.full(2, average), span),
        ]
        figures = {
            "Average": (average, "average_experience_ratio"),
            "credibility": (credibility, "credibility"),
        }
        texts = {word: printed(statewide.sheet.table.column(name), x) for word, (x, name) in figures.items()}
        note = ", ".join(f"{word} {text or 'none'}" for word, text in texts.items())
        return Plot(title, series, x="year", y="number", x_title="Accident year", note=note, level=1)

    caption = "Trended losses over what today's loss costs would have collected. Above 1, they fell short."
    panels = (panel(*p) for p in split(rows, *panel_keys(rows, "accident_year")))
    return Figure("Experience ratio by year", caption, panels)


def credibility_strip(title: str, rows: Rows, key: str, own: str, weighted: str, level: float = 1) -> Strip:
    series = [
        Series("Own experience", "rings", 2, rows.key(own)),
        Series("After credibility", "dots", 1, rows.key(weighted)),
    ]
    credibility = texts_of(rows, rows.sheet.table.column("credibility"))
    return Strip(
        title,
        labels_of(rows, key),
        series,
        style="number",
        level=level,
        beside=credibility,
        beside_title="Credibility" if any(credibility) else "",
        gauge=rows.key("credibility"),
    )


def relativities(rows: Rows) -> Figure:
    def panel(title: str, part: Rows) -> Strip:
        return credibility_strip(title, part, "level", "formula_relativity", "balanced_relativity")

    caption = "The less credible a level, the further it is drawn from its own experience toward 1."
    parts = split(rows, *rows.sheet.table.key_names[:-1])
    panels = [
        panel(title, part) for title, part in parts if (abs(part.key("formula_relativity") - 1) > 1e-9).any()
    ]
    return Figure("Relativities and their credibility", caption, panels)


def changes_by(title: str, rows: Rows, key: str, column: str) -> Figure:
    """Bars of a change, by one key. A panel of one bar says nothing that the summary does not."""

    def panel(name: str, part: Rows) -> Strip:
        bars, beside = (
            Series("", "bars", 1, part.key(column)),
            texts_of(part, part.sheet.table.column(column)),
        )
        return Strip(name, labels_of(part, key), [bars], style="change", level=0, beside=beside)

    rows = rows.without(**{key: ALL})
    return Figure(title, "", (panel(*p) for p in split(rows, *panel_keys(rows, key)) if len(p[1]) > 1))


def package_factors(title: str, rows: Rows, series: dict[str, str]) -> Figure:
    """Each type of policy's current factor and the later ones; `series` names their columns, in order."""

    def panel(name: str, part: Rows) -> Strip:
        *earlier, (label, last) = series.items()
        marks = [
            Series(n, "rings", colour, part.key(c)) for (n, c), colour in zip(earlier, (0, 2), strict=False)
        ]
        marks.append(Series(label, "dots", 1, part.key(last)))
        beside, labels = texts_of(part, part.sheet.table.column(last)), labels_of(part, "type_of_policy")
        return Strip(name, labels, marks, style="number", level=1, beside=beside, beside_title=label)

    caption = "A package's price as a multiple of the same coverage bought alone."
    return Figure(title, caption, (panel(*p) for p in split(rows, *panel_keys(rows, "type_of_policy"))))
