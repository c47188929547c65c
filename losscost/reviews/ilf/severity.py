"""The fitted size-of-loss curves, and their limited moments."""

import numpy as np
import pandas as pd

from losscost.formulas import Formula, r0, stated
from losscost.methods.risk_load import severity_scales
from losscost.methods.severity import (
    MixedExponential,
    exponential_limited_mean,
    exponential_limited_square,
    fit_mixed_exponential,
)
from losscost.reviews.ilf.inputs import (
    BY_LIMIT,
    BY_TABLE,
    COMPONENT,
    CURRENT_AGGREGATE_FACTORS,
    CURRENT_OCCURRENCE_FACTORS,
    LIMIT_WEIGHTS,
    OCCURRENCE_LAYERS,
)
from losscost.reviews.ilf.layers import LAYER_COUNTS
from losscost.reviews.ilf.scope import (
    LIMIT,
    TABLE,
    WEIGHT_TOLERANCE,
    by_table,
    keep_current,
    neither,
    own,
    own_given,
    reviewed_tables,
    table_names,
)
from losscost.reviews.ilf.settings import IlfWork
from losscost.reviews.ilf.survival import SURVIVAL
from losscost.reviews.rows import Rows
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

SCALES = {"_low": ", with all sizes scaled down", "": "", "_high": ", with all sizes scaled up"}
_POOR_FIT = 0.05


def _moment_columns(whose: str) -> tuple[Column, ...]:
    return (
        *(
            Column(f"severity{s}", "dollars", f"{whose} of min(size, limit){how}.", 2)
            for s, how in SCALES.items()
        ),
        *(Column(f"square{s}", "number", f"{whose} of its square{how}.") for s, how in SCALES.items()),
    )


SEVERITY_PARAMETERS = Table(
    "severity_parameters",
    "The size of loss at the average accident date, as a mixture of exponentials.",
    (*BY_TABLE, COMPONENT),
    (Column("mean", "dollars", "The exponential's mean."), Column("weight", "weight", "Its share.", 6)),
)
EMPIRICAL_SEVERITIES = Table(
    "empirical_severities",
    "Limited average severities that the data shows, before the fit.",
    BY_LIMIT,
    (Column("empirical_severity", "dollars", "The average size, limited to the limit."),),
)
COMPONENT_MOMENTS = Table(
    "component_moments",
    "What each exponential adds to the limited moments.",
    (*BY_LIMIT, COMPONENT),
    _moment_columns("Its weight times its mean"),
)
LIMITED_MOMENTS = Table(
    "limited_moments",
    "The limited average severity and second moment. Risk load needs them at three scales of size.",
    BY_LIMIT,
    _moment_columns("The mean"),
)
SEVERITY_FIT = Table(
    "severity_fit",
    "The fitted limited average severities against the empirical ones.",
    BY_LIMIT,
    (
        Column("empirical_severity", "dollars", "From the data."),
        Column("fitted_severity", "dollars", "From the mixed exponential."),
        Column("difference", "change", "Fitted over empirical, less 1.", 4),
    ),
)


def curve_of(components: Rows) -> MixedExponential:
    return MixedExponential(components.key("mean"), components.key("weight"))


def moment(work: IlfWork, rows: Rows, column: str = "severity") -> Formula:
    """A limited moment at each row's limit. It is missing for a table with no curve."""
    return rows.lookup(work[LIMITED_MOMENTS], column)


def _whole_curves(work: IlfWork, given: Rows) -> None:
    if bad := given.where(~((given["mean"] > 0) & (given["weight"] >= 0))):
        raise work.error(bad, "each component needs a mean above 0, and a weight of at least 0.")
    total = given.group(given, *TABLE).sum(given["weight"]).values
    if (off := np.abs(total - 1) > WEIGHT_TOLERANCE).any():
        raise work.error(
            given.where(off), f"the table's weights total {total[off][0]:g}, and should total 1."
        )


@step("severity", reads=[SURVIVAL, LAYER_COUNTS, CURRENT_OCCURRENCE_FACTORS], writes=[SEVERITY_PARAMETERS])
def fit_severity_curves(work: IlfWork) -> None:
    """A mixture of exponentials is fitted to each table's survival, by least squares of the relative gaps. It
    smooths the data, and makes sure that each further dollar of limit costs less than the one before."""
    tables, curves = reviewed_tables(work), {}
    given = own_given(work, SEVERITY_PARAMETERS).where(ilf_table=tables)
    _whole_curves(work, given)
    for name in tables:
        layers = work[SURVIVAL].where(ilf_table=name)
        if given.where(ilf_table=name):
            if layers:
                work.warn(
                    f"given/severity_parameters.csv: table {name} stands in place of a fit to the data."
                )
        elif not work.supplied(OCCURRENCE_LAYERS):
            raise neither(work, SEVERITY_PARAMETERS, OCCURRENCE_LAYERS, name)
        elif layers and (layers.key("survival") > 0).all():
            points = layers.key("upper_bound"), layers.key("survival")
            curves[name] = fit_mixed_exponential(*points, work.settings.severity.maximum_mean)
        elif work[LAYER_COUNTS].where(ilf_table=name):
            keep_current(work, name, "its occurrences are too few to fit a severity curve")
        else:
            keep_current(work, name, "it has no settled occurrences in the accident and payment years")

    fitted = (by_table(work, [n], component=range(1, np.size(c.means) + 1)) for n, c in curves.items())
    sheet = work.sheet(SEVERITY_PARAMETERS, given.distinct(*SEVERITY_PARAMETERS.key_names), *fitted)
    for name, curve in curves.items():
        rows, layers = sheet.where(ilf_table=name), work[SURVIVAL]
        target = rows.group(layers, *TABLE).terms(layers["survival"])
        for column, values in (("mean", curve.means), ("weight", curve.weights)):
            rows[column] = stated(
                values, "the least squared relative gaps to the survival of each layer", target
            )


@step("severity", reads=[SURVIVAL], writes=[EMPIRICAL_SEVERITIES])
def read_empirical_severities(work: IlfWork) -> None:
    """The data's own limited average severities are read off the layers, to judge the fit by."""
    layers, given = work[SURVIVAL], own_given(work, EMPIRICAL_SEVERITIES)
    if bad := given.where(given["empirical_severity"] <= 0):
        raise work.error(bad, "a severity must be above 0.")
    tables = [name for name in table_names(layers) if name not in table_names(given)]
    wanted = by_table(work, tables, limit=work.settings.limits.occurrence)
    sheet = work.sheet(EMPIRICAL_SEVERITIES, given.distinct(*LIMIT), wanted)
    at_bound = sheet.group(layers, *TABLE, upper_bound=sheet.key("limit"))
    sheet["empirical_severity"] = at_bound.mean(layers["empirical_severity"])


def occurrence_limits(work: IlfWork, tables: list[str]) -> list[pd.DataFrame]:
    """The limits that get a per-occurrence factor."""
    limits = work.settings.limits
    bought = own(work, LIMIT_WEIGHTS).where(ilf_table=tables).distinct(*LIMIT)
    return [by_table(work, tables, limit=[limits.basic, *limits.occurrence]), bought]


@step(
    "severity",
    reads=[SEVERITY_PARAMETERS, EMPIRICAL_SEVERITIES, LIMIT_WEIGHTS, CURRENT_AGGREGATE_FACTORS],
    writes=[COMPONENT_MOMENTS, LIMITED_MOMENTS, SEVERITY_FIT],
)
def limit_the_severities(work: IlfWork) -> None:
    """The limited average severity is the mean indemnity of one occurrence on a policy with a given limit. It
    and the mean of its square follow from the curve in closed form."""
    curves = work[SEVERITY_PARAMETERS]
    tables = table_names(curves)
    empirical = work[EMPIRICAL_SEVERITIES].where(ilf_table=tables)
    cells = own(work, CURRENT_AGGREGATE_FACTORS).where(ilf_table=tables)
    limits = *occurrence_limits(work, tables), empirical.distinct(*LIMIT), cells.distinct(*LIMIT)
    totals = work.sheet(LIMITED_MOMENTS, *limits)
    parts = work.sheet(
        COMPONENT_MOMENTS, totals.distinct(*LIMIT).merge(curves.distinct(*TABLE, "component"), on=list(TABLE))
    )
    mean, weight, limit = parts.lookup(curves, "mean"), parts.lookup(curves, "weight"), parts.key("limit")
    low, _, high = severity_scales(work.setting("risk_load.severity_variance"))
    for scale, scaled in zip(SCALES, (mean * low, mean, mean * high), strict=True):
        parts[f"severity{scale}"] = weight * exponential_limited_mean(scaled, limit)
        parts[f"square{scale}"] = weight * exponential_limited_square(scaled, limit)
    components = totals.group(parts, *LIMIT)
    for column in LIMITED_MOMENTS.columns:
        totals[column.name] = components.sum(parts[column.name])

    unchecked = [name for name in tables if name not in table_names(empirical)]
    if unchecked:
        work.note(
            f"The curve of table {', '.join(unchecked)} is not compared with data. That needs "
            f"{OCCURRENCE_LAYERS.path} or given/{EMPIRICAL_SEVERITIES.stem}.csv."
        )
    plain = by_table(work, unchecked, limit=work.settings.limits.occurrence)
    fit = work.sheet(SEVERITY_FIT, empirical.distinct(*LIMIT), plain)
    fit["empirical_severity"] = r0(fit.lookup(empirical, "empirical_severity"))
    fit["fitted_severity"] = r0(fit.lookup(totals, "severity"))
    fit["difference"] = fit["fitted_severity"] / fit["empirical_severity"] - 1
    for name in table_names(fit.where(np.abs(fit.key("difference")) > _POOR_FIT)):
        work.warn(f"The curve of table {name} misses an empirical severity by over {_POOR_FIT:.0%}.")
