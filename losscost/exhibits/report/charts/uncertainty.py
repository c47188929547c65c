"""The charts of how sure a review is."""

import numpy as np

from losscost.exhibits.formats import heading
from losscost.exhibits.report.cells import texts_of
from losscost.exhibits.report.charts.figure import Figure
from losscost.exhibits.report.svg import Series, Strip
from losscost.exhibits.report.view import labels_of, split, varying
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL

_MOST_SELECTIONS = 10
_SHORT = {"ttt": "TTT", "ppt": "PPT", "mc": "M&C", "olt": "OL&T", "severity_trend": "trend"}


def interval_texts(rows: Rows) -> list[str]:
    low, high = (texts_of(rows, rows.sheet.table.column(f"{end}_change")) for end in ("low", "high"))
    return [f"{first} to {last}" if first else "" for first, last in zip(low, high, strict=True)]


def intervals(rows: Rows) -> Figure:
    table = rows.sheet.table
    names = varying(rows, table.key_names[1:]) or table.key_names[:1]
    rows = rows.where(np.isfinite(rows.key("low_change")))
    covers = [*rows.key("low_change"), *rows.key("high_change")]
    is_multiline = table.key_names[0] == "region"
    centre = "Multiline indication" if is_multiline else "Indicated change"

    def panel(title: str, part: Rows) -> Strip:
        series = [Series("90% interval", "rings", 0, part.key(f"{end}_change")) for end in ("low", "high")]
        series.append(Series(centre, "dots", 2, part.key("indicated_change")))
        labels, beside = labels_of(part, names[-1]), interval_texts(part)
        return Strip(title, labels, series, style="change", level=0, beside=beside, covers=covers)

    caption = "The change truly needed lies between the rings nine times in ten."
    if is_multiline:
        caption += " It is for monoline and package policies together; the headline is for monoline alone."
    return Figure("How sure", caption, (panel(*part) for part in split(rows, *names[:-1])))


def sensitivity(rows: Rows) -> Figure:
    sizes = np.nan_to_num(np.fmax(np.abs(rows.key("effect_down")), np.abs(rows.key("effect_up"))))
    largest = np.argsort(-sizes, kind="stable")[: min(_MOST_SELECTIONS, np.count_nonzero(sizes))]
    rows = Rows(rows.sheet, rows.positions[largest], {})
    labels = [
        heading("_".join(_SHORT.get(word, word) for word in words if word != ALL))
        for words in zip(*map(rows.key, ("segment", "loss_type", "selection")), strict=True)
    ]
    series = [
        Series("One step down", "bars", 0, rows.key("effect_down")),
        Series("One step up", "bars", 1, rows.key("effect_up")),
    ]
    steps = [f"±{step:.0%}" for step in rows.key("step").tolist()]
    strip = Strip("", labels, series, style="change", level=0, beside=steps, beside_title="Step")
    caption = "The change in the overall indication when one selection is moved. Given figures stay put."
    return Figure("Which selections move the answer most", caption, [strip])
