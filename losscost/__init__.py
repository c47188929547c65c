"""Open ratemaking for commercial insurance."""

from pathlib import Path

__version__ = "0.1.0"

# In a checkout, assets/, sql/ and the other mapped folders are siblings of this package.
_root = Path(__file__).resolve().parent.parent
if (_root / "workspace.yaml").is_file():
    __path__.append(str(_root))
