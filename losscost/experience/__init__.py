"""The seam: each review's experience tables, built from verified records by SQL.

The module or package named for a kind of review has `build(history, inputs, wanted) -> Built`, the `LINES` of
business that it reads, and `BINDS`: the settings that its SQL binds, as dotted keys or their beginnings, with
`*` for any part. A change to any other setting reads no records.
"""
