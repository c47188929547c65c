"""Actuarial mathematics: pure functions that know no line of business and no file.

Import the module that you need, as in `from losscost.methods import credibility`. Functions take numbers,
lists, numpy arrays or pandas columns, and work element by element or along the last axis. NaN means missing.
"""
