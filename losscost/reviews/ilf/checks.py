"""What must hold of an increased limits review's results."""

import numpy as np

from losscost.reviews.calculation import Calculation
from losscost.reviews.ilf.aggregate import AGGREGATE_COSTS
from losscost.reviews.ilf.lags import LAG_WEIGHTS
from losscost.reviews.ilf.occurrence import OCCURRENCE_FACTORS
from losscost.reviews.ilf.scope import TABLE, WEIGHT_TOLERANCE
from losscost.reviews.steps import check


@check(LAG_WEIGHTS)
def lag_weights_total_one(calculation: Calculation) -> list[str]:
    """The weights of each table's payment lags total 1."""
    totals = calculation[LAG_WEIGHTS].frame().groupby("ilf_table")["weight"].sum()
    off = totals[(totals - 1).abs() > WEIGHT_TOLERANCE]
    return [f"table {name}: the weights total {total:g}" for name, total in off.items()]


@check(OCCURRENCE_FACTORS)
def indicated_factors_never_fall(calculation: Calculation) -> list[str]:
    """No indicated factor is below that of a lower limit."""
    sheet = calculation[OCCURRENCE_FACTORS]
    lower = sheet.group(sheet, *TABLE).having("limit", np.less, sheet.key("limit"))
    falling = sheet.where(sheet["indicated_factor"] < lower.largest(sheet["indicated_factor"]))
    return [f"{name}: a lower limit has a higher factor" for name in falling.names()]


@check(AGGREGATE_COSTS)
def aggregate_limits_only_reduce(calculation: Calculation) -> list[str]:
    """An aggregate limit leaves a share of the indemnity that is above 0 and at most 1."""
    sheet = calculation[AGGREGATE_COSTS]
    odd = sheet.where(~((sheet["aggregate_ratio"] > 0) & (sheet["aggregate_ratio"] <= 1)))
    pairs = zip(odd.names(), odd.key("aggregate_ratio"), strict=True)
    return [f"{name}: the share is {ratio:g}" for name, ratio in pairs]
