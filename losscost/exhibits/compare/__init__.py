"""What changed between two sets of results, and how much of the headline each driver explains."""

from dataclasses import dataclass

from losscost.exhibits.compare.differences import Differences, Records, differences_between
from losscost.exhibits.compare.moves import Move, largest_moves
from losscost.exhibits.compare.walk import Split, split_headlines
from losscost.reviews.calculation import Calculation


@dataclass(frozen=True)
class Comparison:
    differences: Differences
    moves: list[Move]
    split: Split


def compare(first: Calculation, second: Calculation, records: Records | None = None) -> Comparison:
    """Two reviews of one kind. `records` is for two whose experience tables were both built from records."""
    differences = differences_between(first.inputs, second.inputs, records)
    return Comparison(differences, largest_moves(first, second), split_headlines(first, second, differences))
