"""A synthetic book of general liability, auto and property whose true answers are known."""

from losscost.simulate.project import simulate

__all__ = ["simulate"]
