"""Recognising a full disk, which each library reports in its own way."""

import errno

_CODES = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_PHRASES = ("no space left", "disk is full", "disk quota", "file too large", "not enough space")
_SQLITE = ("SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "SQLITE_FULL")

FULL_DISK = (
    "The disk is full, or a quota is reached. The last good store and results are as they were. "
    "Free some space for the project's folder, and run again."
)


def is_full_disk(error: BaseException | None) -> bool:
    seen = set()
    while error is not None and id(error) not in seen:  # Dagster's re-raising makes a circle of causes
        seen.add(id(error))
        if isinstance(error, OSError) and error.errno in _CODES:
            return True
        if getattr(error, "sqlite_errorname", None) in _SQLITE:
            return True
        is_ours = type(error).__module__.startswith("losscost")  # its message may quote a user's text
        if not is_ours and any(phrase in str(error).lower() for phrase in _PHRASES):
            return True
        error = error.__cause__ or error.__context__
    return False
