"""Credibility: the weight that a body of experience earns."""

import numpy as np
from numpy.typing import ArrayLike

from losscost.methods.arrays import Floats, as_floats, divide
from losscost.methods.rounding import round_up


def square_root_credibility(claims: ArrayLike, standard: ArrayLike) -> Floats:
    """Limited fluctuation credibility, where `standard` claims earn full weight."""
    return np.minimum(1.0, np.sqrt(np.maximum(as_floats(claims), 0.0) / as_floats(standard)))


def buhlmann_credibility(volume: ArrayLike, constant: ArrayLike) -> Floats:
    """Volume / (volume + constant), and 0 without a positive volume."""
    volume = as_floats(volume)
    return np.where(volume > 0, divide(volume, volume + as_floats(constant)), 0.0)


def credibility_weighted(credibility: ArrayLike, experience: ArrayLike, complement: ArrayLike) -> Floats:
    """The experience at its credibility, and the complement for the rest."""
    credibility = as_floats(credibility)
    return credibility * as_floats(experience) + (1 - credibility) * as_floats(complement)


def claims_for_square_root(credibility: ArrayLike, standard: ArrayLike) -> Floats:
    """The fewest whole claims that earn a square-root credibility."""
    return round_up(as_floats(standard) * as_floats(credibility) ** 2)


def claims_for_buhlmann(credibility: ArrayLike, constant: ArrayLike) -> Floats:
    """The fewest whole claims that earn a Bühlmann credibility below 1."""
    credibility = as_floats(credibility)
    return round_up(divide(as_floats(constant) * credibility, 1 - credibility))
