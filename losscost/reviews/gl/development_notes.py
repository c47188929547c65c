"""What the reader should know about triangles that are too short or too thin to speak for themselves."""

import pandas as pd

from losscost.reviews.common.keys import MULTISTATE
from losscost.reviews.gl.keys import INCURRED_INDEMNITY
from losscost.reviews.gl.settings import GlWork
from losscost.reviews.gl.triangle_layout import LONG_HISTORY, SERIES
from losscost.reviews.rows import Rows

_MATERIAL = 0.10
_SELECT = "To select links and a tail, put link_ratio in given/development.csv."


def note_thin_triangles(work: GlWork, chains: pd.DataFrame, linked: Rows, links: Rows) -> None:
    settings = work.settings
    indemnity = chains[(chains["region"] == MULTISTATE) & (chains["measure"] == INCURRED_INDEMNITY)]
    reach = indemnity.groupby("segment")[["last_age", "first_year"]].max()
    short = reach[reach["last_age"] < settings.age(settings.latest_years(LONG_HISTORY).start)]
    for (age, skipped), segments in short.groupby(["last_age", short["first_year"] > 0]):
        how = (
            f"Averages use the years that there are, and later development rests on the tail. {_SELECT}"
            if skipped
            else "Bondy ratios fill in for the earlier years, which overstates development; "
            "development.short_history = true leaves those years out."
        )
        work.warn(f"The loss history of {', '.join(segments.index)} reaches only age {age}. {how}")

    rows = linked.where(region=MULTISTATE, measure=INCURRED_INDEMNITY).without(loss_type="med_pay")
    window = rows.group(links, *SERIES, "age")
    mostly_filled = window.count(links["link_ratio"]) < window.count() / 2
    filled = rows.where(mostly_filled & ~rows.sheet.is_given("link_ratio")[rows.positions])
    for name, factor in _products(filled).items():
        if abs(factor - 1) > _MATERIAL:
            work.warn(
                f"Multistate {name} is thin: links with more Bondy ratios than real ones multiply to "
                f"{factor:.3f}. {_SELECT}"
            )


def _products(rows: Rows) -> dict[str, float]:
    names = rows.key("segment") + " " + rows.key("loss_type") + " " + rows.key("deductible_basis")
    products = pd.Series(rows.key("link_ratio")).groupby(names).prod()
    return {str(name): float(factor) for name, factor in products.items()}
