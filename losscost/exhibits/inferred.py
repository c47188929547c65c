"""A reason can say that a figure was found from other figures, and so is nobody's selection."""

import re

_INFERRED = re.compile(r"\b(backed out|inferred)\b", re.IGNORECASE)


def is_inferred(reason: str) -> bool:
    return bool(_INFERRED.search(reason))
