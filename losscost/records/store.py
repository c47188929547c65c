"""All reading and writing of the store: immutable Parquet files named by content, and one manifest.

A writer takes the lock, adds files, and replaces the manifest last. Stopped at any point, it leaves the
earlier manifest and every file that it names; the next writer clears the rest away.
"""

import hashlib
import json
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import fsspec
from filelock import FileLock, Timeout

from losscost.errors import CheckFailed, InputError
from losscost.project import Project
from losscost.records.config import Config, load_config
from losscost.records.manifest import FORMAT_VERSION, Manifest, StoredFile, stored_files

AREAS = ("raw", "verified", "history")
SECONDS_KEPT_FOR_READERS = 3600
_OUR_NAME = re.compile(r"[0-9a-f]{32}\.parquet")
_intact: set[tuple[str, str]] = set()


class Store:
    def __init__(self, project: Project, config: Config | None = None) -> None:
        self.project = project
        self.config = config or load_config(project)
        location = self.config.store or "store"
        self.is_remote = "://" in location
        if self.is_remote:
            try:
                self.filesystem, self._root = fsspec.url_to_fs(location, use_listings_cache=False)
            except (ImportError, ValueError) as error:
                raise InputError(f"{project.config}: store = {location}: {error}") from None
            self.location = location.rstrip("/")
        else:
            self.filesystem = fsspec.filesystem("file")
            self.location = self._root = (project.root / Path(location).expanduser()).as_posix()

    def address(self, file: StoredFile) -> str:
        return f"{self.location}/{file.path}"

    def open(self, file: StoredFile) -> IO[bytes]:
        self.require_intact([file])
        opened: IO[bytes] = self.filesystem.open(f"{self._root}/{file.path}", "rb")
        return opened

    def read(self) -> Manifest:
        place = f"{self.location}/manifest.json"
        try:
            data = json.loads(self.filesystem.cat_file(f"{self._root}/manifest.json"))
            if data["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{place} has format version {data['format_version']}, and this release reads up to "
                    f"version {FORMAT_VERSION}. Upgrade losscost."
                )
            return Manifest.model_validate(data)
        except FileNotFoundError:
            if not any(self._listing(area) for area in AREAS):
                return Manifest()
        except InputError:
            raise
        except (ValueError, KeyError, TypeError):
            pass
        raise InputError(
            f"{place} is damaged or missing. Restore it from a backup, or move the store away "
            "and run again with every submission in the inbox."
        )

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Keep other writers out. The system releases it when a process dies."""
        folder = self.project.store if self.is_remote else Path(self._root)
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / "records.lock", is_singleton=True)
        try:
            lock.acquire(timeout=2)
        except Timeout:
            print(f"Waiting for another run to finish writing to {self.location}.", file=sys.stderr)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def writing(self, keep_retired: bool = True) -> Iterator[Manifest]:
        """The manifest, to change. It is committed when the block ends without an error."""
        with self.lock():
            manifest = self.read()
            if not self.filesystem.exists(f"{self._root}/manifest.json"):
                self._commit(manifest)
            before = {file.path for file in stored_files(manifest)}
            self._sweep(before | manifest.retired.keys())
            yield manifest
            used, now = {file.path for file in stored_files(manifest)}, time.time()
            manifest.retired = {
                path: since
                for path, since in (dict.fromkeys(before, now) | manifest.retired).items()
                if keep_retired and path not in used and now - since < SECONDS_KEPT_FOR_READERS
            }
            self._commit(manifest)
            self._sweep(used | manifest.retired.keys())

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A local folder for files being written and for queries that spill."""
        parent = (self.project.store if self.is_remote else Path(self._root)) / "scratch"
        parent.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(parent)
        folder = parent / uuid.uuid4().hex
        in_use = FileLock(f"{folder}.lock", thread_local=False)
        try:
            with in_use:
                folder.mkdir()
                yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):
                Path(in_use.lock_file).unlink()

    def add(self, area: str, local: Path) -> StoredFile:
        """Move a finished file in from scratch. Call it inside `writing`."""
        with local.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
        size = local.stat().st_size
        stored = StoredFile(path=f"{area}/{checksum[:32]}.parquet", size=size, sha256=checksum)
        self._put(local, stored.path)
        _intact.add(self._identity(stored))
        return stored

    def damaged(self, files: Iterable[StoredFile]) -> list[StoredFile]:
        """The files that are missing, or whose bytes are not those written."""
        return [file for file in files if not self._is_intact(file)]

    def require_intact(self, files: Iterable[StoredFile]) -> None:
        if damaged := self.damaged(files):
            raise CheckFailed(
                f"{self.address(damaged[0])} is damaged or missing. `losscost verify` rebuilds it."
            )

    def _identity(self, file: StoredFile) -> tuple[str, str]:
        return self.address(file), str(self.filesystem.ukey(f"{self._root}/{file.path}"))

    def _is_intact(self, file: StoredFile) -> bool:
        try:
            if (identity := self._identity(file)) not in _intact:
                with self.filesystem.open(f"{self._root}/{file.path}", "rb") as opened:
                    checksum = hashlib.sha256()
                    while block := opened.read(2**22):
                        checksum.update(block)
                if checksum.hexdigest() != file.sha256:
                    return False
                _intact.add(identity)
        except FileNotFoundError:
            return False
        return True

    def _commit(self, manifest: Manifest) -> None:
        with self.scratch() as folder:
            (folder / "manifest.json").write_text(manifest.model_dump_json(), encoding="utf-8")
            for area in AREAS:
                self._flush_folder(area)
            self._put(folder / "manifest.json", "manifest.json")
            self._flush_folder("")

    def _put(self, local: Path, path: str) -> None:
        if self.is_remote:
            self.filesystem.put_file(str(local), f"{self._root}/{path}")
            local.unlink()
            return
        with local.open("rb+") as file:
            os.fsync(file.fileno())
        target = Path(self._root, path)
        target.parent.mkdir(exist_ok=True)
        local.replace(target)

    def _flush_folder(self, area: str) -> None:
        if not self.is_remote:
            with suppress(OSError):  # Windows cannot, and need not
                descriptor = os.open(Path(self._root, area), os.O_RDONLY)
                try:
                    os.fsync(descriptor)
                finally:
                    os.close(descriptor)

    def _listing(self, area: str) -> list[str]:
        try:
            paths: list[Any] = self.filesystem.ls(f"{self._root}/{area}", detail=False)
        except FileNotFoundError:
            return []
        names = (path.rpartition("/")[2] for path in paths)
        return [f"{area}/{name}" for name in names if _OUR_NAME.fullmatch(name)]

    def _sweep(self, kept: set[str]) -> None:
        for path in {path for area in AREAS for path in self._listing(area)} - kept:
            with suppress(OSError):  # Windows will not remove a file that a reader has open
                self.filesystem.rm_file(f"{self._root}/{path}")


def _clear_abandoned(parent: Path) -> None:
    """Remove the scratch folders of processes that died: their locks are free."""
    for folder in parent.iterdir():
        if re.fullmatch("[0-9a-f]{32}", folder.name):
            with suppress(OSError):
                with FileLock(f"{folder}.lock", timeout=0):
                    shutil.rmtree(folder)
                Path(f"{folder}.lock").unlink()
