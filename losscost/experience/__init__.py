"""The seam: each review's experience tables, built from verified records by SQL.

The module or package named for a kind of review has `build`, a `Builder`, and `BINDS`: the settings that its
SQL binds, as dotted keys or their beginnings. A change to any other setting reads no records.
"""
