"""The results of link ratio development, and the factor that a later step takes from them."""

import numpy as np

from losscost.formulas import Formula, first_of, where
from losscost.reviews.common.keys import ACCIDENT_YEAR, AGE, DEDUCTIBLE_BASIS, MULTISTATE, REGION
from losscost.reviews.gl.inputs import MEASURE
from losscost.reviews.gl.keys import LOCAL_PRODUCTS, LOSS_TYPE, PREMIUM, SEGMENT_OR_PART
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.triangle_layout import SERIES
from losscost.reviews.rows import Rows
from losscost.reviews.tables import ALL, Column, Table

_LINK = (REGION, SEGMENT_OR_PART, LOSS_TYPE, DEDUCTIBLE_BASIS, MEASURE, AGE)

LINK_RATIOS = Table(
    "link_ratios",
    "How each of the latest five accident years grew from one age to the next.",
    (*_LINK, ACCIDENT_YEAR),
    (
        Column("value", "dollars", "At this age."),
        Column("next_value", "dollars", "Twelve months later."),
        Column("link_ratio", "ratio", "The later over the earlier, if that is positive.", 3),
        Column("ratio_used", "ratio", "That ratio, or else the link's Bondy ratio.", 3),
    ),
)
DEVELOPMENT = Table(
    "development",
    "Links and factors to ultimate. A row is the link from its age to the next; the last is the tail.",
    _LINK,
    (
        Column("three_year_mean", "ratio", "Mean of the latest three years' ratios, for comparison.", 3),
        Column("bondy_ratio", "ratio", "Stands in for a year with no ratio.", 3),
        Column("average", "ratio", "Mean of the five years without the highest and the lowest.", 5),
        Column("best_3_of_5", "ratio", "That mean, rounded.", 3),
        Column("link_ratio", "ratio", "The selected link; at the last age, the tail.", 3),
        Column("own_to_ultimate", "ratio", "Product of the region's own links and tail.", 3),
        Column("state_volume", "dollars", "L: the state's latest years at this age."),
        Column("credibility", "weight", "L / (L + K).", 4),
        Column("weighted_link_ratio", "ratio", "The state's link, weighted with the multistate one.", 3),
        Column("factor_to_ultimate", "ratio", "From this age to final settlement.", 3),
        Column("increment", "ratio", "An ALAE increment that is given in place of its triangle.", 4),
    ),
)


def to_ultimate(work: GlWork, rows: Rows, measure: str | np.ndarray) -> Formula:
    """The factor at each accident year's age: the state's if it has one, and else the multistate one.

    It is missing where there is no triangle. Medical payments are taken as mature.
    """
    development = work[DEVELOPMENT]
    rows = rows.labelled(measure=measure)
    # Premium of local products is weighted by state. Its losses are not, nor is anything of products.
    pooled = rows.has(segment="products") | (rows.has(segment=LOCAL_PRODUCTS) & ~rows.has(measure=PREMIUM))
    everywhere = rows.labelled(region=MULTISTATE)
    pooled_links = development.where(development.key("region") == MULTISTATE)
    last_age = everywhere.group(pooled_links, *SERIES).largest(pooled_links.key("age")).values
    age = np.fmin(work.settings.age(rows.key("accident_year")), last_age)
    region = np.where(pooled, MULTISTATE, rows.key("region"))
    own = rows.lookup(development, "factor_to_ultimate", region=region, age=age)
    factor = first_of(own, everywhere.lookup(development, "factor_to_ultimate", age=age))
    return where(rows.has(loss_type="med_pay"), 1.0, factor)


def premium_to_ultimate(work: GlWork, rows: Rows) -> Formula:
    """Audits add to exposures as they do to premium."""
    return to_ultimate(work, rows.labelled(loss_type=ALL, deductible_basis=ALL), PREMIUM)
