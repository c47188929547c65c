"""Replacing a folder whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from losscost.errors import InputError


@contextmanager
def replacing(folder: Path, within: Path | None = None) -> Iterator[Path]:
    """Yields an empty folder, which takes the place of `folder` if the block ends without an error.

    A folder `within` another that is replaced whole at other times shares that one's lock.
    """
    whole = within or folder
    work = whole.parent / ".work" / whole.name
    work.mkdir(parents=True, exist_ok=True)
    new, old = work / f"{folder.name}.new", work / f"{folder.name}.old"
    with FileLock(work / "lock"):
        if old.exists() and not folder.exists():  # an earlier run died between its two renames
            old.rename(folder)
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)
        new.mkdir()
        try:
            yield new
            _swap(new, folder, old)
        finally:
            shutil.rmtree(new, ignore_errors=True)
        shutil.rmtree(old, ignore_errors=True)


def _swap(new: Path, folder: Path, old: Path) -> None:
    if folder.exists():
        try:
            folder.rename(old)
        except PermissionError:
            raise InputError(f"{folder} cannot be replaced. Close any of its files and run again.") from None
    folder.parent.mkdir(exist_ok=True)
    new.rename(folder)
