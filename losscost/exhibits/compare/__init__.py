"""What changed between two sets of results, and how much of the headline each driver explains."""

from dataclasses import dataclass

from losscost.exhibits.compare.differences import Differences, differences_between
from losscost.exhibits.compare.moves import Move, largest_moves
from losscost.exhibits.compare.walk import Split, split_headlines
from losscost.reviews.calculation import Calculation


@dataclass(frozen=True)
class Comparison:
    differences: Differences
    moves: list[Move]
    split: Split


def compare(first: Calculation, second: Calculation, rebuilt_by: tuple[str, ...] = ()) -> Comparison:
    """Two reviews of one kind. If their records are the same, `rebuilt_by` names what the queries bind."""
    differences = differences_between(first.inputs, second.inputs, rebuilt_by)
    return Comparison(differences, largest_moves(first, second), split_headlines(first, second, differences))
