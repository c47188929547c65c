"""Additive development of allocated loss adjustment expense."""

import numpy as np
import pandas as pd

from losscost.formulas import Formula, first_of, is_missing, only_if, r3, where
from losscost.methods.credibility import credibility_weighted
from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, MULTISTATE, REGION
from losscost.reviews.gl.development_tables import DEVELOPMENT, to_ultimate
from losscost.reviews.gl.inputs import AT_ALAE_LIMIT, TRIANGLES
from losscost.reviews.gl.keys import (
    BASE_INDEMNITY,
    INCURRED_ALAE,
    INCURRED_INDEMNITY,
    LOSS_TYPE,
    SEGMENT_OR_PART,
)
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.triangle_layout import (
    AVERAGED_YEARS,
    each_age,
    each_year,
    in_review,
    triangle_reach,
    valued_cells,
)
from losscost.reviews.rows import Rows, cross
from losscost.reviews.settings import FIRST_AGE
from losscost.reviews.steps import step
from losscost.reviews.tables import Column, Table

_TRIANGLE = (REGION, SEGMENT_OR_PART, LOSS_TYPE)
_SERIES = ("region", "segment", "loss_type")
BASE = Column("base_indemnity", "dollars", "Ultimate indemnity at the ALAE limit.")

ALAE_BASE = Table(
    "alae_base",
    "The indemnity against which each year of an ALAE triangle is measured.",
    (*_TRIANGLE, ACCIDENT_YEAR),
    (AT_ALAE_LIMIT, Column("development_factor", "ratio", "To ultimate, at that limit.", 3), BASE),
)
ALAE_SHARES = Table(
    "alae_shares",
    "The ALAE that each of the latest five accident years added from one age to the next.",
    (*_TRIANGLE, AGE, ACCIDENT_YEAR),
    (
        Column("added_alae", "dollars", "ALAE twelve months later, less ALAE at this age."),
        Column("share", "ratio", "That over the year's base; 0 without a positive base.", 4),
    ),
)
ALAE_DEVELOPMENT = Table(
    "alae_development",
    "The ALAE still to come at each age, as a share of ultimate indemnity at the ALAE limit.",
    (*_TRIANGLE, AGE),
    (
        Column("best_3_of_5", "ratio", "Mean of the five shares without the highest and the lowest.", 4),
        Column("credibility", "weight", "That of the state's indemnity at the same age.", 4),
        Column("weighted_increment", "ratio", "The state's mean, weighted with the multistate one.", 4),
        Column("remaining_ratio", "ratio", "Sum of the increments from this age to the horizon.", 3),
    ),
)


@step("development", reads=[TRIANGLES, DEVELOPMENT], writes=[ALAE_BASE])
def develop_alae_base(work: GlWork) -> None:
    """Defence costs follow the size of claims well past the basic limit. So ALAE is measured against
    indemnity at a higher limit, which is developed to ultimate on its own triangles."""
    latest = valued_cells(work, diagonals=1).where(measure=BASE_INDEMNITY, deductible_basis="full")
    base = work.sheet(ALAE_BASE, latest.distinct(*ALAE_BASE.key_names), given_rows=True)
    base["indemnity_at_alae_limit"] = base.group(latest, *ALAE_BASE.key_names).mean(latest["value"])
    factor = to_ultimate(work, base.labelled(deductible_basis="full"), BASE_INDEMNITY)
    base["development_factor"] = only_if(~is_missing(base["indemnity_at_alae_limit"]), factor)
    base["base_indemnity"] = base["indemnity_at_alae_limit"] * base["development_factor"]


@step("development", reads=[TRIANGLES, DEVELOPMENT, ALAE_BASE], writes=[ALAE_SHARES, ALAE_DEVELOPMENT])
def develop_alae(work: GlWork) -> None:
    """Early ALAE is too erratic to multiply up. Instead, what each year adds in twelve months is taken as a
    share of its ultimate indemnity, and the best three of the latest five shares are averaged. Adding these
    increments up to the horizon gives the ALAE still to come."""
    settings, development = work.settings, work[DEVELOPMENT]
    horizon = settings.development.alae_horizon
    reach = triangle_reach(work)
    reach = reach[(reach["measure"] == INCURRED_ALAE) & (reach["deductible_basis"] == "full")]
    # The triangle of a state whose increments get no weight may come without a base.
    based = reach.merge(work[ALAE_BASE].distinct(*_SERIES), on=list(_SERIES), how="left", indicator=True)
    weighted = (based["region"] == MULTISTATE) | based["segment"].isin(
        settings.development.alae_state_weighted
    )
    reach = based[weighted | (based["_merge"] == "both")]
    shares = work.sheet(ALAE_SHARES, each_year(settings, each_age(reach, FIRST_AGE, horizon - 12)))
    _measure_shares(work, shares)

    given = development.where(~is_missing(development["increment"]) & in_review(settings, development))
    series = pd.concat([reach[list(_SERIES)], given.distinct(*_SERIES)])
    multistate = series[series["region"] == MULTISTATE]
    series = pd.concat([series, cross(multistate[["segment", "loss_type"]], region=settings.states)])
    sheet = work.sheet(ALAE_DEVELOPMENT, each_age(series, FIRST_AGE, horizon), given_rows=True)

    rows = sheet.where(sheet.key("age") < horizon).labelled(deductible_basis="full")
    window, share = rows.group(shares, *_SERIES, "age"), shares["share"]
    average = where(window.count() == AVERAGED_YEARS, window.trimmed_mean(share), window.mean(share))
    rows["best_3_of_5"] = first_of(rows.lookup(development, "increment", measure=INCURRED_ALAE), average)

    states = rows.without(region=MULTISTATE)
    own, pooled = states["best_3_of_5"], states.lookup(sheet, "best_3_of_5", region=MULTISTATE)
    counts = states.has(segment=settings.development.alae_state_weighted) & ~is_missing(own)
    credibility = states.lookup(development, "credibility", measure=INCURRED_INDEMNITY)
    states["credibility"] = first_of(only_if(counts, credibility), 0.0)
    states["weighted_increment"] = first_of(credibility_weighted(states["credibility"], own, pooled), pooled)
    everywhere = rows.where(region=MULTISTATE)
    everywhere["weighted_increment"] = everywhere["best_3_of_5"]

    onward = sheet.group(rows, *_SERIES).having("age", np.greater_equal, sheet.key("age"))
    known = sheet.group(everywhere, "segment", "loss_type").count() > 0
    sheet["remaining_ratio"] = only_if(known, r3(onward.sum(rows["weighted_increment"])))


def _measure_shares(work: GlWork, shares: Rows) -> None:
    alae = valued_cells(work, AVERAGED_YEARS + 1).where(measure=INCURRED_ALAE)
    place = shares.labelled(deductible_basis="full", measure=INCURRED_ALAE)
    later = first_of(place.lookup(alae, "value", age=shares.key("age") + 12), 0.0)
    shares["added_alae"] = later - first_of(place.lookup(alae, "value"), 0.0)
    base = shares.lookup(work[ALAE_BASE], "base_indemnity")
    shares["share"] = where(base > 0, shares["added_alae"] / base, 0.0)

    baseless = shares.where(
        (shares.group(shares, *_SERIES).count(base) == 0) & (shares.key("added_alae") != 0)
    )
    for region, segment, loss_type in baseless.distinct(*_SERIES).to_numpy():
        work.warn(
            f"{region} {segment} {loss_type} has an ALAE triangle but no base, so its increments are 0. Add "
            f"{BASE_INDEMNITY} triangles to {TRIANGLES.path}, or the base to given/alae_base.csv."
        )


def remaining_ratio(work: GlWork, rows: Rows) -> Formula:
    """The ALAE still to come at each accident year's age. Both deductible bases use the same ratios."""
    ratios = work[ALAE_DEVELOPMENT]
    age = np.minimum(work.settings.age(rows.key("accident_year")), work.settings.development.alae_horizon)
    multistate = rows.lookup(ratios, "remaining_ratio", region=MULTISTATE, age=age)
    return first_of(rows.lookup(ratios, "remaining_ratio", age=age), multistate)


def alae_tail(work: GlWork, rows: Rows) -> Formula:
    """The factor that carries ALAE past the horizon."""
    rules = work.settings.development
    place = rows.labelled(region=MULTISTATE, deductible_basis="full", measure=INCURRED_ALAE)
    tail = place.lookup(work[DEVELOPMENT], "factor_to_ultimate", age=rules.alae_horizon)
    return where(rows.has(segment=rules.alae_tail), tail, 1.0)
