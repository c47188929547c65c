"""The section `[uncertainty]` of `review.toml`."""

from pydantic import Field

from losscost.files.settings import Section


class Uncertainty(Section):
    enabled: bool = True
    """Give each indication a 90% interval, and measure how far each selection moves it."""
    seed: int = Field(1, ge=0, lt=2**32)
    """Of the draws behind the intervals. It changes no other figure."""
    trend_error: float = Field(0.005, ge=0, le=1)
    """The standard deviation of the annual trend that will come about, around the one that is used."""
    complement_error: float = Field(0.06, ge=0, le=1)
    """The standard deviation of the true experience ratio around the expected one, as a share of it."""
