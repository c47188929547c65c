"""What must hold of a commercial auto review's results."""

import numpy as np

from losscost.reviews.auto.indication import COVER, STATEWIDE_EXPERIENCE, STATEWIDE_INDICATION
from losscost.reviews.auto.territories import TERRITORY_INDICATION
from losscost.reviews.calculation import Calculation
from losscost.reviews.steps import check
from losscost.reviews.tables import ALL


@check(STATEWIDE_EXPERIENCE)
def year_weights_total_one(calculation: Calculation) -> list[str]:
    """The weights of each coverage's years total 1."""
    years = calculation[STATEWIDE_EXPERIENCE]
    totals = years.frame().groupby(list(COVER))["weight"].sum().reset_index()
    off = totals[(totals["weight"] - 1).abs() > 1e-9]
    return [f"{'/'.join(key)}: the weights total {total:g}" for *key, total in off.to_numpy()]


@check(TERRITORY_INDICATION)
def territories_balance_to_statewide(calculation: Calculation) -> list[str]:
    """The territories' changes average to the filed statewide change, but for rounding."""
    statewide, each = (
        calculation[STATEWIDE_INDICATION],
        calculation[TERRITORY_INDICATION].without(territory=ALL),
    )
    group, weights = statewide.group(each, *COVER), each["earned_car_years"] * each["underlying_loss_cost"]
    current, wanted = each["current_loss_cost"], 1 + statewide.key("selected_change")
    achieved = group.mean(each["selected_loss_cost"] / current, weights).values

    # Half a dollar on each loss cost, and half a thousandth on the mean ratio, the index and the factor.
    ratio = statewide.lookup(calculation[TERRITORY_INDICATION], "formula_ratio", territory=ALL)
    rounding = group.mean(0.5 / current, weights).values + 0.0005 * (wanted * (1 + (1 / ratio).values) + 1)
    off = np.abs(achieved - wanted) > rounding + 1e-9
    found = zip(statewide.where(off).names(), achieved[off] - 1, wanted[off] - 1, strict=True)
    return [
        f"{name}: territories average {got:+.1%}, and the state files {filed:+.1%}"
        for name, got, filed in found
    ]
