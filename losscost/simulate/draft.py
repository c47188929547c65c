"""One review's share of a synthetic project, before it is written."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from losscost.simulate import scope
from losscost.simulate.gl_line import ULAE_RATIO
from losscost.simulate.scope import Ints

EXPENSE_YEARS = range(scope.LATEST_YEAR - 4, scope.LATEST_YEAR + 1)


@dataclass(frozen=True)
class Draft:
    settings: dict[str, object]  # for the template of review.toml
    inputs: dict[str, pd.DataFrame]  # by path in the review's folder
    truth: dict[str, pd.DataFrame]  # by the name of the result table that estimates it


def grid(keys: Mapping[str, ArrayLike], **values: ArrayLike) -> pd.DataFrame:
    """A row for each combination of the keys. Each value is broadcast over one axis a key."""
    levels = [np.atleast_1d(level).tolist() for level in keys.values()]
    table = pd.DataFrame(list(product(*levels)), columns=list(keys))
    shape = [len(level) for level, given in zip(levels, keys.values(), strict=True) if np.ndim(given)]
    return table.assign(**{name: np.broadcast_to(value, shape).ravel() for name, value in values.items()})


def stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)


def price_index(series: str, trend: float, last_year: int) -> pd.DataFrame:
    """Prices that grow at one steady rate, by quarter."""
    ends = pd.date_range(f"{scope.FIRST_GL_YEAR}-01-01", f"{last_year}-12-31", freq="QE")
    value = (1 + trend) ** (np.arange(len(ends)) / 4)
    return pd.DataFrame({"series": series, "period_end": ends.date, "value": value.round(5)})


def industry_losses() -> Ints:
    return np.round(1_000 * 1.05 ** np.arange(len(EXPENSE_YEARS))).astype(np.int64) * 1_000_000


def expense_call() -> pd.DataFrame:
    losses = industry_losses()
    alae = losses // 4
    return grid(
        {"calendar_year": EXPENSE_YEARS},
        incurred_losses=losses,
        incurred_alae=alae,
        incurred_ulae=np.round((losses + alae) * ULAE_RATIO).astype(np.int64),
    )
