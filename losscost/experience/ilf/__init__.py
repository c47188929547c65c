"""The experience tables of an increased limits review."""

from typing import Any, cast

import pandas as pd

from losscost.experience.built import Built
from losscost.methods.trend import years_between
from losscost.records import History
from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.ilf.inputs import (
    CLASS_TABLES,
    CURRENT_OCCURRENCE_FACTORS,
    LIMIT_WEIGHTS,
    OCCURRENCE_LAYERS,
    TRIANGLES,
)
from losscost.reviews.ilf.settings import IlfSettings
from losscost.reviews.inputs import Inputs
from losscost.reviews.tables import Table

LINES = ("gl",)
BINDS = (
    "evaluation_date",
    "effective_date",
    "region",
    "coverage",
    "limits.basic",
    "experience.accident_years",
    "experience.payment_years",
    "experience.default_table",
    "trend.assumed_effective_date",
    "trend.months_to_average_accident",
    "trend.selected",
    "state_groups",
    "complements",
    "severity.layers",
)
_MOST_NAMED = 10


def build(history: History, inputs: Inputs, wanted: list[Table]) -> Built:
    settings, built = cast(IlfSettings, inputs.settings), Built()
    bound: dict[str, Any] = {
        "coverage": settings.coverage,
        "region": settings.region,
        "basic_limit": settings.limits.basic,
        "default_table": settings.experience.default_table,
        "first_year": settings.accident_years[0],
        "last_year": settings.accident_years[1],
    }
    unlisted = history.query("ilf/occurrences", bound, _groupings(inputs, settings))["class_code"].tolist()
    if unlisted:
        more = f" and {len(unlisted) - _MOST_NAMED} more" if len(unlisted) > _MOST_NAMED else ""
        built.notes.append(
            f"{CLASS_TABLES.path} lacks the class {', '.join(unlisted[:_MOST_NAMED])}{more}, whose "
            "occurrences are left out. Add rows, or set experience.default_table."
        )
    whole_from = _first_whole_year(history, settings, built.notes)

    if OCCURRENCE_LAYERS in wanted:
        built.tables[OCCURRENCE_LAYERS.name] = _occurrence_layers(history, settings)
    if LIMIT_WEIGHTS in wanted:
        limits = {"ilf_limits": _listed_limits(inputs, settings)}
        built.tables[LIMIT_WEIGHTS.name] = history.query("ilf/limit_weights", bound, limits)
    if TRIANGLES in wanted:
        built.tables[TRIANGLES.name] = history.query("ilf/triangles", bound | {"first_year": whole_from})
    if LEFT_OUT in wanted:
        built.tables[LEFT_OUT.name] = history.query("ilf/left_out")
    return built


def _groupings(inputs: Inputs, settings: IlfSettings) -> dict[str, pd.DataFrame]:
    classes = inputs.tables.get(CLASS_TABLES.name)
    if classes is None and settings.experience.default_table is None:
        raise inputs.missing(CLASS_TABLES)
    members = {(state, group) for group, states in settings.state_groups.items() for state in states}
    return {
        "ilf_classes": pd.DataFrame(columns=["class_code", "ilf_table"]) if classes is None else classes,
        "ilf_regions": pd.DataFrame(sorted(members), columns=["state", "region"]),
    }


def _first_whole_year(history: History, settings: IlfSettings, notes: list[str]) -> int:
    """An accident year older than the records lacks its early payments, and would inflate the links."""
    booked, earliest = map(int, history.query("ilf/first_years").iloc[0])
    if earliest < booked:
        notes.append(f"The records begin in {booked}, so the triangles leave out earlier accident years.")
        if settings.payment_years[0] < booked:
            notes.append(
                "experience.payment_years starts before the records do, which distorts the payment lags. "
                f"Start it in {booked}."
            )
    return max(booked, settings.accident_years[0])


def _occurrence_layers(history: History, settings: IlfSettings) -> pd.DataFrame:
    years = range(settings.accident_years[0], settings.accident_years[1] + 1)
    periods = [years_between(settings.year_middle(year), settings.average_accident_date) for year in years]
    lower_bounds = [0.0, *settings.severity.layers]
    bound = {
        "regions": settings.complement.regions,
        "trend": settings.trend.selected,
        "first_payment_year": settings.payment_years[0],
        "last_payment_year": settings.payment_years[1],
    }
    frames = {
        "ilf_layers": pd.DataFrame({"layer": range(1, len(lower_bounds) + 1), "lower_bound": lower_bounds}),
        "ilf_trend_periods": pd.DataFrame({"accident_year": years, "years": periods}),
    }
    return history.query("ilf/occurrence_layers", bound, frames)


def _listed_limits(inputs: Inputs, settings: IlfSettings) -> pd.DataFrame:
    current = inputs.tables.get(CURRENT_OCCURRENCE_FACTORS.name)
    if current is None:
        raise inputs.missing(CURRENT_OCCURRENCE_FACTORS)
    return current.loc[current["region"] == settings.region, ["ilf_table", "limit"]]
