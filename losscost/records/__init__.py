"""From the inbox to history: landing submissions, verifying them, the Parquet store, and running SQL.

Importing this package loads neither DuckDB nor Great Expectations, so a run with nothing new stays quick.
"""

from losscost.records.history import History, latest_quarter
from losscost.records.stages import refresh

__all__ = ["History", "latest_quarter", "refresh"]
