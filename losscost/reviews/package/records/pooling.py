"""The property cells and volumes."""

import numpy as np

from losscost.formulas import first_of, only_if, r2
from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.common.relativities.tables import MONOLINE
from losscost.reviews.package.inputs import CELL_YEARS, CELLS, PACKAGE_VOLUMES
from losscost.reviews.package.keys import ALL_PACKAGES, PROPERTY, SMOOTHED
from losscost.reviews.package.records.smoothing import RESTATED_EXPERIENCE, SMOOTHED_YEARS
from losscost.reviews.package.settings import PackageWork
from losscost.reviews.steps import step
from losscost.reviews.tables import ALL


@step(
    "relativities", reads=[RESTATED_EXPERIENCE, SMOOTHED_YEARS], writes=[CELL_YEARS, CELLS, PACKAGE_VOLUMES]
)
def pool_property_cells(work: PackageWork) -> None:
    """The smoothed years of each coverage are pooled into cells. Inland marine pools all states and all
    packages. It, crime and fidelity bring only their latest year's volume to a state's package factors."""
    settings, restated = work.settings, work[RESTATED_EXPERIENCE].without(type_of_policy=ALL)
    own = restated.where(state=settings.states)
    latest = own.where(accident_year=settings.evaluation_year).without(
        coverage=SMOOTHED, type_of_policy=MONOLINE
    )
    volumes = work.sheet(PACKAGE_VOLUMES, latest.distinct(*PACKAGE_VOLUMES.key_names))
    volumes["aggregate_loss_cost"] = r2(
        volumes.group(latest, *PACKAGE_VOLUMES.key_names).sum(latest["aggregate_loss_cost"])
    )

    first = {coverage: settings.first_year(coverage) for coverage in PROPERTY}
    recent = restated.key("accident_year") >= np.array(
        [first.get(c, np.inf) for c in restated.key("coverage")]
    )
    marine = restated.has(coverage="inland_marine")
    rows = restated.labelled(
        region=np.where(marine, MULTISTATE, restated.key("state")),
        type_of_policy=np.where(
            marine & ~restated.has(type_of_policy=MONOLINE), ALL_PACKAGES, restated.key("type_of_policy")
        ),
    ).where(recent & (marine | restated.has(state=settings.states, coverage=SMOOTHED)))
    years = work.sheet(CELL_YEARS, rows.distinct(*CELL_YEARS.key_names))
    members, losses = (
        years.group(rows, *CELL_YEARS.key_names),
        first_of(rows["losses"] - rows["large_losses"], rows["losses"]),
    )
    years["aggregate_loss_cost"] = r2(members.sum(rows["aggregate_loss_cost"]))
    years["losses"] = r2(
        members.sum(first_of(losses * rows.lookup(work[SMOOTHED_YEARS], "smoothing_factor"), losses))
    )

    cells = work.sheet(CELLS, years.distinct(*CELLS.key_names))
    members = cells.group(years, *CELLS.key_names)
    this_year = cells.lookup(years, "aggregate_loss_cost", accident_year=settings.evaluation_year)
    cells["latest_aggregate_loss_cost"] = first_of(this_year, 0.0)
    cells["aggregate_loss_cost"] = r2(members.sum(years["aggregate_loss_cost"]))
    volume = cells["aggregate_loss_cost"]
    cells["experience_ratio"] = first_of(
        only_if(volume.values > 0, members.sum(years["losses"]) / volume), 0.0
    )
