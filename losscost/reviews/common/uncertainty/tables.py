"""The two results that say how sure a review is."""

from losscost.reviews.common.keys import STATE
from losscost.reviews.tables import Column, Table

INTERVALS = "indication_interval"
SENSITIVITY = "sensitivity"
SOURCES = (
    Column("loss_error", "weight", "Standard error from the chance in claims, after credibility.", 3),
    Column("development_error", "weight", "That from the average link ratios.", 3),
    Column("trend_error", "weight", "That from trend.", 3),
    Column("complement_error", "weight", "That from the expected ratio, which has the other weight.", 3),
)


def interval_table(meaning: str, *keys: Column) -> Table:
    columns = (
        Column("indicated_change", "change", "The statewide indication.", 3),
        Column("low_change", "change", "One time in twenty, the change truly needed is lower.", 3),
        Column("high_change", "change", "One time in twenty, it is higher.", 3),
    )
    return Table(INTERVALS, meaning, keys, (*columns, *SOURCES))


def sensitivity_table(selections: tuple[str, ...], segment: Column, loss_type: Column) -> Table:
    return Table(
        SENSITIVITY,
        "How far the state's overall indicated change moves when one selection is lowered or raised. "
        "Given figures do not move with it.",
        (STATE, Column("selection", "code", "What is moved.", levels=selections), segment, loss_type),
        (
            Column("step", "weight", "Added to a trend or a load; a share of a link, tail or standard.", 3),
            Column("effect_down", "change", "The change in the indication, one step down.", 4),
            Column("effect_up", "change", "The same, one step up.", 4),
        ),
    )
