"""The change that each segment's loss costs need."""

import numpy as np

from losscost.formulas import first_of, is_missing, only_if, r2, r3, stated, where
from losscost.methods.credibility import credibility_weighted, square_root_credibility
from losscost.methods.trend import trend_factor, years_between
from losscost.reviews.common.keys import ACCIDENT_YEAR, MULTISTATE, REGION
from losscost.reviews.gl.inputs import OCCURRENCES
from losscost.reviews.gl.keys import SEGMENT
from losscost.reviews.gl.loss_costs import TRENDED_LOSS_COSTS
from losscost.reviews.gl.losses import TRENDED_LOSSES
from losscost.reviews.gl.net_trend import NET_TREND
from losscost.reviews.gl.scope import by_indication, counted, indications
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.rows import Rows, cross
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

_INDICATION = ("region", "segment")
_CLASSICAL_STANDARD = 1082
"""Occurrences at which even their count is within 5% of its mean nine times in ten."""

EXPERIENCE_RATIOS = Table(
    "experience_ratios",
    "Each year's losses against what today's loss costs would raise for them.",
    (REGION, SEGMENT, ACCIDENT_YEAR),
    (
        Column("aggregate_loss_cost", "dollars", "At current level, developed and trended."),
        Column("losses", "dollars", "Developed and trended, with all adjustment expense."),
        Column("experience_ratio", "ratio", "Losses over loss costs; empty for a year without any.", 3),
        Column("year_weight", "weight", "The selected weight.", 2),
        Column("occurrences", "count", "As reported."),
    ),
)
STATEWIDE_INDICATION = Table(
    "statewide_indication",
    "The change that monoline and package loss costs need together.",
    (REGION, SEGMENT),
    (
        Column("average_experience_ratio", "ratio", "The years' ratios at their weights.", 3),
        Column("occurrences", "count", "In the experience years."),
        Column("credibility", "weight", "Square root of the occurrences over the standard, at most 1.", 2),
        Column("annual_net_trend", "change", "Growth of losses over growth of exposures.", 3),
        Column("trend_period", "years", "Since the current loss costs took effect.", 3),
        Column("expected_experience_ratio", "ratio", "The net trend over that period.", 3),
        Column("credibility_weighted_ratio", "ratio", "The average, weighted with the expected ratio.", 3),
        Column("indicated_change", "change", "That ratio less 1.", 3),
    ),
)


@step("indication", reads=[TRENDED_LOSS_COSTS, TRENDED_LOSSES, OCCURRENCES], writes=[EXPERIENCE_RATIOS])
def compare_losses_with_loss_costs(work: GlWork) -> None:
    """Both sides now stand at the prices of the period that the new loss costs will serve. A ratio above 1
    says that today's loss costs would not have paid for that year's losses."""
    settings = work.settings
    sheet = work.sheet(EXPERIENCE_RATIOS, cross(indications(settings), accident_year=settings.years))
    loss_costs = sheet.lookup(work[TRENDED_LOSS_COSTS], "trended_aggregate_loss_cost", policy_form=ALL)
    total = sheet.labelled(loss_type=ALL, deductible_basis=ALL, component=ALL)
    sheet["aggregate_loss_cost"] = first_of(loss_costs, 0.0)
    sheet["losses"] = first_of(total.lookup(work[TRENDED_LOSSES], "trended_losses"), 0.0)
    has_volume = sheet.key("aggregate_loss_cost") > 0
    sheet["experience_ratio"] = only_if(has_volume, r3(sheet["losses"] / sheet["aggregate_loss_cost"]))
    ranked = sheet.labelled(place=settings.evaluation_year - sheet.key("accident_year"))
    sheet["year_weight"] = work.setting("indication.year_weights.{place}", ranked)
    counts = by_indication(counted(settings, work[OCCURRENCES], "occurrences"))
    sheet["occurrences"] = sheet.group(counts, *EXPERIENCE_RATIOS.key_names).sum(counts["occurrences"])

    lacking = sheet.where(
        ~has_volume & (sheet.group(sheet, *_INDICATION).count(sheet["experience_ratio"]) > 0)
    )
    for region, segment, year in lacking.distinct(*EXPERIENCE_RATIOS.key_names).to_numpy():
        text = (
            f"{region} {segment} has no aggregate loss costs in {year}, so the other years share its weight."
        )
        work.warn(text, _state(region))


@step("indication", reads=[EXPERIENCE_RATIOS, NET_TREND], writes=[STATEWIDE_INDICATION])
def indicate_changes(work: GlWork) -> None:
    """The years' ratios are averaged at their weights. A state's average is trusted by the square root of its
    occurrences; the rest of the weight goes to what is expected with no new data, which is the net trend
    since today's loss costs took effect. Multistate experience is fully credible."""
    settings, years = work.settings, work[EXPERIENCE_RATIOS]
    sheet = work.sheet(STATEWIDE_INDICATION, indications(settings))
    own = sheet.group(years, *_INDICATION)
    sheet["average_experience_ratio"] = r3(own.mean(years["experience_ratio"], years["year_weight"]))
    sheet["occurrences"] = own.sum(years["occurrences"])

    states, is_multistate = sheet.without(region=MULTISTATE), sheet.has(region=MULTISTATE)
    priors = [settings.state[state].prior_effective_date for state in states.key("region")]
    periods = np.array([years_between(day, settings.effective_date, whole_months=True) for day in priors])
    states["annual_net_trend"] = states.lookup(work[NET_TREND], "annual_net_trend")
    states["trend_period"] = r3(
        stated(periods, "whole months from prior_effective_date to effective_date / 12")
    )
    states["expected_experience_ratio"] = r3(trend_factor(states["annual_net_trend"], states["trend_period"]))

    average, standard = (
        sheet["average_experience_ratio"],
        work.setting("segments.{segment}.full_credibility", sheet),
    )
    # At full credibility, a multistate segment that has had no losses would be given away for nothing.
    silent = is_missing(average) | (is_multistate & (average.values <= 0))
    credibility = first_of(r2(square_root_credibility(sheet["occurrences"], standard)), 1.0)
    sheet["credibility"] = where(silent, 0.0, credibility)
    expected = first_of(sheet["expected_experience_ratio"], 1.0)
    weighted = r3(credibility_weighted(sheet["credibility"], average, expected))
    sheet["credibility_weighted_ratio"] = first_of(weighted, expected)
    sheet["indicated_change"] = r3(sheet["credibility_weighted_ratio"] - 1)

    few = ~silent & is_missing(standard) & (sheet.key("occurrences") < _CLASSICAL_STANDARD)
    _note_thin_experience(
        work, sheet.where(silent | (~is_multistate & (sheet.key("occurrences") == 0))), sheet.where(few)
    )


def _state(region: str) -> str:
    return "" if region == MULTISTATE else region


def _note_thin_experience(work: GlWork, silent: Rows, few: Rows) -> None:
    for region, segment, average in silent.distinct(*_INDICATION, "average_experience_ratio").to_numpy():
        lack = "aggregate loss costs" if np.isnan(average) else "losses"
        outcome = (
            "no change is indicated" if region == MULTISTATE else "its indication is the net trend alone"
        )
        work.warn(f"{region} {segment} has no {lack} in the experience years, so {outcome}.", _state(region))
    for segment, count in few.distinct("segment", "occurrences").to_numpy():
        work.warn(
            f"Multistate {segment} is taken as fully credible on only {count:,.0f} occurrences. Set "
            f"segments.{segment}.full_credibility to weight it with no change."
        )
