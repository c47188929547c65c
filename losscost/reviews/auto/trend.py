"""The trends that the review uses."""

from losscost.formulas import first_of, is_missing, r3, where
from losscost.methods.credibility import buhlmann_credibility, credibility_weighted
from losscost.methods.rounding import nearest_step
from losscost.reviews.auto.inputs import CURRENT_LOSS_COSTS, TREND_DATA, reviewed_loss_types
from losscost.reviews.auto.keys import COVERAGE, LIABILITY, LOSS_TYPE, PHYSICAL_DAMAGE, SEGMENT
from losscost.reviews.auto.settings import AutoWork
from losscost.reviews.auto.trend_fits import TREND_FITS
from losscost.reviews.common.keys import MULTISTATE, STATE
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

LIABILITY_SEVERITY_TREND = Table(
    "liability_severity_trend",
    "The indicated liability severity trend, common to both segments.",
    (STATE, LOSS_TYPE),
    (
        Column("state_trend", "change", "The fit to the state's severities.", 3),
        Column("multistate_trend", "change", "The fit to the multistate severities.", 3),
        Column("claims", "count", "The state's claims behind its latest point."),
        Column("credibility", "weight", "Claims / (claims + K), to the nearest step.", 2),
        Column("indicated_trend", "change", "The two fits, weighted by that credibility.", 3),
    ),
)
LOSS_TREND = Table(
    "loss_trend",
    "The annual trend of losses.",
    (STATE, SEGMENT, LOSS_TYPE),
    (
        Column("indicated_severity_trend", "change", "For liability only.", 3),
        Column("selected_severity_trend", "change", "The selection, or else the indicated trend.", 3),
        Column("selected_frequency_trend", "change", "The selection, or else 0.", 3),
        Column("annual_trend", "change", "Severity and frequency together.", 3),
    ),
)
OCN_TREND = Table(
    "ocn_trend",
    "The annual growth of physical damage revenue as vehicles get dearer (original cost new).",
    (SEGMENT, COVERAGE),
    (
        Column("indicated_trend", "change", "The multistate fit.", 3),
        Column("selected_trend", "change", "The selection, or else the indicated trend.", 3),
    ),
)


@step("trend", reads=[TREND_FITS, TREND_DATA, CURRENT_LOSS_COSTS], writes=[LIABILITY_SEVERITY_TREND])
def weigh_liability_severity(work: AutoWork) -> None:
    """A state's own severity trend is weighted with the multistate trend, by its number of claims."""
    sheet = work.sheet(LIABILITY_SEVERITY_TREND, reviewed_loss_types(work).query("coverage == 'liability'"))
    series = sheet.labelled(region=sheet.key("state"), segment=ALL, deductible=ALL)
    fit = series.labelled(measure="severity", points=work.settings.trend.points.liability_severity[0])
    sheet["state_trend"] = fit.lookup(work[TREND_FITS], "annual_change")
    sheet["multistate_trend"] = fit.lookup(work[TREND_FITS], "annual_change", region=MULTISTATE)

    counts = work[TREND_DATA].where(measure="claims")
    sheet["claims"] = series.group(counts, "region", "segment", "loss_type").latest(1).sum(counts["value"])
    earned = buhlmann_credibility(
        sheet["claims"], work.required_setting("trend.credibility_k.{loss_type}", sheet)
    )
    stepped = nearest_step(earned, work.settings.credibility.step)
    sheet["credibility"] = where(is_missing(sheet["state_trend"]), 0.0, stepped)
    weighted = credibility_weighted(sheet["credibility"], sheet["state_trend"], sheet["multistate_trend"])
    sheet["indicated_trend"] = first_of(r3(weighted), sheet["multistate_trend"])


@step(
    "trend", reads=[LIABILITY_SEVERITY_TREND, TREND_FITS, CURRENT_LOSS_COSTS], writes=[LOSS_TREND, OCN_TREND]
)
def select_trends(work: AutoWork) -> None:
    """Liability severity and OCN follow their indications unless a trend is selected. Physical damage
    severity and all frequency trends are the actuary's selections."""
    needed = reviewed_loss_types(work)
    losses, severity = work.sheet(LOSS_TREND, needed), "trend.{segment}.{loss_type}.severity"
    work.required_setting(severity, losses.without(loss_type=LIABILITY))
    losses["indicated_severity_trend"] = losses.lookup(work[LIABILITY_SEVERITY_TREND], "indicated_trend")
    losses["selected_severity_trend"] = first_of(
        work.setting(severity, losses), losses["indicated_severity_trend"]
    )
    losses["selected_frequency_trend"] = work.setting("trend.{segment}.{loss_type}.frequency", losses)
    losses["annual_trend"] = r3(
        (1 + losses["selected_severity_trend"]) * (1 + losses["selected_frequency_trend"]) - 1
    )
    for segment, kind in (
        losses.where(is_missing(losses["annual_trend"])).distinct("segment", "loss_type").to_numpy()
    ):
        work.warn(
            f"There are too few multistate {kind} severities to fit a trend. "
            f"Select trend.{segment}.{kind}.severity, or shorten trend.points.liability_severity."
        )

    ocn = work.sheet(OCN_TREND, needed[needed["coverage"].isin(PHYSICAL_DAMAGE)])
    series = ocn.labelled(region=MULTISTATE, loss_type=ocn.key("coverage"), deductible=ALL)
    points = work.settings.trend.points.ocn_relativity[0]
    ocn["indicated_trend"] = series.lookup(
        work[TREND_FITS], "annual_change", measure="ocn_relativity", points=points
    )
    selection = work.setting("trend.{segment}.{coverage}.ocn", ocn)
    ocn["selected_trend"] = first_of(selection, ocn["indicated_trend"], 0.0)
    for name in ocn.where(is_missing(first_of(selection, ocn["indicated_trend"]))).names():
        work.warn(f"{name} has too few OCN relativities to fit, and no selection. Its OCN trend is 0.")
