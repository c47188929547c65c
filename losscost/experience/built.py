"""What a builder returns."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Built:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Experience tables by name, with their declared keys and columns. One with no records has no rows."""
    notes: list[str] = field(default_factory=list)
    """For the report, such as a factor table that is absent."""
