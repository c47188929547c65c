"""Relativities by type of policy, class group and place, as the general liability and package reviews fit
them.

A *line* is what is fitted on its own: a segment in the one review, a coverage in the other.
"""
