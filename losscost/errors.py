"""The two ways in which a command fails without a bug."""


class InputError(ValueError):
    """Bad input or usage (exit status 2). The message names the file, the place, the cause and the mend."""


class CheckFailed(Exception):
    """A check or a reconciliation failed (exit status 1)."""
