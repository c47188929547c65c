"""Pricing a book of policies under the current and the revised manual."""
