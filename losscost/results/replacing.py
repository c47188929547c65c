"""Replacing a folder whole or not at all, even if the process is killed."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from losscost.errors import InputError

_WORK = ".work"
_HERE, _EXCHANGE = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS


@contextmanager
def replacing(folder: Path, within: Path | None = None) -> Iterator[Path]:
    """Yields an empty folder, which takes the place of `folder` if the block ends without an error.

    A folder `within` another that is replaced whole at other times shares that one's lock.
    """
    whole = within or folder
    work = whole.parent / _WORK / whole.name
    work.mkdir(parents=True, exist_ok=True)
    new, old = work / "new", work / ("old" if within is None else f"old.{folder.name}")
    with FileLock(work / "lock"):
        _put_back(work, whole)
        shutil.rmtree(new, ignore_errors=True)
        new.mkdir()
        try:
            yield new
            _swap(new, folder, old)
        finally:
            shutil.rmtree(new, ignore_errors=True)
            _put_back(work, whole)


def recover(parent: Path) -> None:
    """For readers: put back any folder of `parent` whose writer died between its two renames."""
    for work in {old.parent for old in (parent / _WORK).glob("*/old*")}:
        with suppress(OSError), FileLock(work / "lock"):  # the folder may be read-only
            _put_back(work, parent / work.name)


def _put_back(work: Path, whole: Path) -> None:
    for old in sorted(work.glob("old*")):
        folder = whole / old.name.partition(".")[2]
        if not folder.exists() and folder.parent.exists():
            old.rename(folder)
        elif old.exists():
            # Renamed first, so that a half-deleted folder is never taken for one to put back.
            shutil.rmtree(work / "spent", ignore_errors=True)
            old.rename(work / "spent")
    shutil.rmtree(work / "spent", ignore_errors=True)


def _swap(new: Path, folder: Path, old: Path) -> None:
    if folder.exists():
        if _exchange(new, folder):
            return
        try:
            folder.rename(old)
        except PermissionError:
            raise InputError(f"{folder} cannot be replaced. Close any of its files and run again.") from None
    folder.parent.mkdir(exist_ok=True)
    new.rename(folder)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the system or the file system cannot."""
    if sys.platform == "win32":
        return False
    library, one, other = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(library, "renameat2"):
        return bool(library.renameat2(_HERE, one, _HERE, other, _EXCHANGE) == 0)
    return hasattr(library, "renamex_np") and bool(library.renamex_np(one, other, _EXCHANGE) == 0)
