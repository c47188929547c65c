"""How quickly loss costs fall behind when they are left alone."""

from dataclasses import replace

from losscost.formulas import first_of, r3
from losscost.reviews.common.keys import REGION
from losscost.reviews.gl.keys import PREMISES, SEGMENT
from losscost.reviews.gl.loss_costs import TRENDED_LOSS_COSTS
from losscost.reviews.gl.losses import TRENDED_LOSSES
from losscost.reviews.gl.scope import indications
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.trend import LOSS_TREND, TREND_PERIODS
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL, Column, Table

NET_TREND = Table(
    "net_trend",
    "Growth of losses over growth of exposures. A given row without a region stands for every state.",
    (replace(REGION, default=ALL), SEGMENT),
    (
        Column("severity_trend", "change", "The selected trends, weighted by trended losses.", 4),
        Column("exposure_trend", "change", "The latest year's exposure trend, in a year.", 4),
        Column("indicated_net_trend", "change", "Severity and frequency trend over exposure trend.", 3),
        Column("annual_net_trend", "change", "The one that is used.", 3),
    ),
)


@step("trend", reads=[TRENDED_LOSSES, TRENDED_LOSS_COSTS, LOSS_TREND, TREND_PERIODS], writes=[NET_TREND])
def net_the_trends(work: GlWork) -> None:
    """Losses grow with severity and frequency, and the money that loss costs raise grows with exposures. The
    difference is how far a state's loss costs fall behind in a year."""
    layout, latest = indications(work.settings), work.settings.evaluation_year
    sheet = work.sheet(NET_TREND, layout[layout["segment"].isin(PREMISES)], given_rows=True)
    rows = sheet.where(region=work.settings.states, segment=work.settings.reviewed)

    losses = work[TRENDED_LOSSES].without(component=ALL)
    selected = losses.lookup(work[LOSS_TREND], "severity_trend")
    injury = rows.lookup(work[LOSS_TREND], "severity_trend", loss_type="bi", accident_year=latest)
    weighted = rows.group(losses, "region", "segment").mean(selected, losses["trended_losses"])
    rows["severity_trend"] = first_of(weighted, injury)

    forms = work[TRENDED_LOSS_COSTS].where(accident_year=latest).without(policy_form=ALL)
    factor = rows.group(forms, "region", "segment").mean(
        forms["exposure_trend"], forms["aggregate_loss_cost"]
    )
    years = rows.lookup(work[TREND_PERIODS], "years", accident_year=latest)
    rows["exposure_trend"] = first_of(factor ** (1 / years) - 1, 0.0)

    frequency = work.setting("segments.{segment}.frequency_trend", rows)
    net = (1 + rows["severity_trend"]) * (1 + frequency) / (1 + rows["exposure_trend"]) - 1
    rows["indicated_net_trend"] = r3(net)
    everywhere = rows.lookup(sheet, "annual_net_trend", region=ALL)
    rows["annual_net_trend"] = first_of(everywhere, rows["indicated_net_trend"])
