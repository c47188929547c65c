"""What is in the inbox, and which of it is new."""

import hashlib
import json
import os
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from losscost.errors import InputError
from losscost.project import Project
from losscost.records.config import Config, Source
from losscost.records.layout import KINDS, Kind
from losscost.records.manifest import Manifest, SetAside, Submission, digest

CONTROL_TABLES = ("control_totals", "financial_statement")
_NOT_DATA = ("thumbs.db", "desktop.ini", "readme", ".", "~")
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart", ".md", ".bak", "~")


@dataclass(frozen=True)
class InboxFile:
    path: Path
    kind: Kind
    content: str


@dataclass
class Inbox:
    files: dict[str, InboxFile] = field(default_factory=dict)
    """By name, such as `losses/2020q1.csv`."""
    tables: dict[str, Path] = field(default_factory=dict)
    strays: list[str] = field(default_factory=list)
    """Files outside premium/ and losses/, which are not read."""


@dataclass
class Intake:
    """What landing has to do."""

    to_land: dict[str, Submission]
    arrivals: dict[str, Submission]
    set_aside: dict[str, SetAside]

    def changes(self, manifest: Manifest) -> bool:
        return bool(self.to_land) or (self.arrivals, self.set_aside) != (
            manifest.arrivals,
            manifest.set_aside,
        )


def inbox_paths(project: Project) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(project.inbox, followlinks=True):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__")))
        for name in sorted(names):
            if not (name.lower().startswith(_NOT_DATA) or name.lower().endswith(_UNFINISHED)):
                yield Path(folder, name)


def read_inbox(project: Project) -> Inbox:
    inbox, checksums = Inbox(), _Checksums(project.store / "inbox.json")
    for path in inbox_paths(project):
        top, *rest = os.fsencode(path.relative_to(project.inbox)).decode(errors="replace").split(os.sep)  # noqa: PTH206
        if rest and (kind := next((kind for kind in KINDS if kind == top.lower()), None)):
            inbox.files["/".join([kind, *rest])] = InboxFile(path, kind, checksums.of(path))
        elif not rest and path.stem.lower() in CONTROL_TABLES:
            inbox.tables[path.stem.lower()] = path
        else:
            inbox.strays.append("/".join([top, *rest]))
    checksums.save()
    return inbox


def reading_digest(source: Source) -> str:
    return digest(source.model_dump(include={"encoding", "separator", "sheet", "layout", "skip_lines"}))


def plan_intake(manifest: Manifest, inbox: Inbox, config: Config, forced: Collection[str] = ()) -> Intake:
    intake = Intake({}, {}, {})
    withdrawn = {
        aside.content: aside.original
        for name, aside in manifest.set_aside.items()
        if aside.status == "withdrawn" and name not in forced
    }
    owners = {
        (submission.kind, content): name
        for name, submission in manifest.submissions.items()
        for content in (*submission.other_contents, submission.content)
    }
    for name in sorted(inbox.files, key=lambda name: (name not in manifest.arrivals, len(name), name)):
        file, reading = inbox.files[name], reading_digest(config.source(inbox.files[name].kind, name))
        known, arrival = manifest.submissions.get(name), manifest.arrivals.get(name)
        if known and _is_landed(known, file, reading):
            continue
        if file.content in withdrawn and name not in forced:
            original = withdrawn[file.content]
            intake.set_aside[name] = SetAside(status="withdrawn", content=file.content, original=original)
        elif (owner := owners.setdefault((file.kind, file.content), name)) != name and name not in forced:
            intake.set_aside[name] = SetAside(status="duplicate", content=file.content, original=owner)
        elif arrival and _is_landed(arrival, file, reading):
            intake.arrivals[name] = arrival.model_copy(update={"forced": arrival.forced or name in forced})
        else:
            replaces = name if known else _renamed_from(name, manifest, inbox)
            intake.to_land[name] = Submission(
                kind=file.kind, content=file.content, replaces=replaces, forced=name in forced
            )
    return intake


def _is_landed(submission: Submission, file: InboxFile, reading: str) -> bool:
    return submission.content == file.content and bool(submission.raw and submission.raw.reading == reading)


def _renamed_from(name: str, manifest: Manifest, inbox: Inbox) -> str | None:
    """The submission that was last seen under this name, if its own name has left the inbox."""
    for original, submission in manifest.submissions.items():
        if name in submission.other_names and original not in inbox.files:
            return original
    return None


def find_name(given: str, names: Collection[str], what: str, lists: bool = True) -> str:
    """The one submission that a user means by a name or a path."""
    wanted = given.replace("\\", "/")
    found = [name for name in names if f"/{wanted}".endswith(f"/{name}") or name.endswith(f"/{wanted}")]
    if len(found) > 1:
        raise InputError(f"{given} could be {' or '.join(found)}. Give one of those names.")
    if not found:
        listed = ", ".join(sorted(names)[:10]) + (", ..." if len(names) > 10 else "")
        known = f" There are: {listed}." if names and lists else ""
        raise InputError(f"{given} is not {what}.{known}")
    return found[0]


class _Checksums:
    """Checksums of inbox files, remembered while a file's size and times stay the same."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._seen: dict[str, str] = {}
        self._known: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):
            self._known = dict(json.loads(path.read_bytes()))

    def of(self, path: Path) -> str:
        if not path.is_file():
            raise InputError(f"{path} is not a file that can be read. Remove it from the inbox.")
        status = path.stat()
        key = f"{path}|{status.st_size}|{status.st_mtime_ns}|{status.st_ctime_ns}"
        if not (checksum := self._known.get(key)):
            with path.open("rb") as file:
                checksum = hashlib.file_digest(file, "sha256").hexdigest()
        # A file this fresh could change again without its times moving.
        if time.time() - max(status.st_mtime, status.st_ctime) > 2:
            self._seen[key] = checksum
        return checksum

    def save(self) -> None:
        if self._seen != self._known:
            with suppress(OSError):  # only a cache: a torn or missing one is rebuilt
                self._path.parent.mkdir(exist_ok=True)
                self._path.write_text(json.dumps(self._seen), encoding="utf-8")
