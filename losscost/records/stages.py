"""The stages from inbox to history as library calls. Each imports its heavy libraries only if it has work."""

from collections.abc import Sequence

from losscost.errors import CheckFailed, InputError
from losscost.project import Project
from losscost.records.inbox import find_name, read_inbox
from losscost.records.manifest import Manifest, SetAside, stored_files
from losscost.records.status import has_report, read_status, require_none_stopped
from losscost.records.store import Store


def refresh(project: Project, *, history: bool = True, with_gx: bool = True) -> Manifest:
    """Land, verify and build history, doing only what is stale.

    Raises InputError if a file is refused and CheckFailed if one is held. `with_gx=False` leaves out the
    second opinion of Great Expectations, which takes seconds to import; every rule is still applied.
    """
    store = Store(project)
    if (status := read_status(store)).is_empty:
        return status.manifest
    with store.lock():
        if read_status(store).needs_landing:
            from losscost.records.landing import land

            land(store)
        if read_status(store).needs_verifying or not has_report(store):
            from losscost.records.verification import verify

            verify(store, with_gx)
        require_none_stopped((status := read_status(store)).manifest)
        if history and status.stale_years:
            from losscost.records.accident_years import build_years

            build_years(store)
        return store.read()


def force_replacement(store: Store, files: Sequence[str]) -> None:
    """Land these inbox files even if they drop quarters, or were withdrawn."""
    from losscost.records.landing import land

    inbox = read_inbox(store.project)
    land(store, [find_name(file, inbox.files, "in the inbox") for file in files])


def withdraw(store: Store, files: Sequence[str]) -> list[str]:
    """Delete submissions from the store, and say what was done. A copy in the inbox is not landed again."""
    manifest = store.read()
    known = manifest.submissions.keys() | manifest.arrivals.keys()
    for file in files:
        _refuse_duplicate(file, manifest, known)
    names = sorted({find_name(file, known, "a submission in the store") for file in files})
    done, contents = [], dict[str, str]()
    with store.writing(keep_retired=False) as manifest:
        for name in names:
            # The store may hold the only copy of an accepted file, so a stopped replacement goes alone.
            if submission := manifest.arrivals.pop(name, None) or manifest.submissions.pop(name, None):
                contents |= dict.fromkeys([submission.content, *submission.other_contents], name)
            stays = " Its earlier version stays: withdraw it again to remove that too."
            done.append(f"Withdrew {name}.{stays * (name in manifest.submissions)}")
        for name, found in read_inbox(store.project).files.items():
            if original := contents.get(found.content):
                aside = SetAside(status="withdrawn", content=found.content, original=original)
                manifest.set_aside[name] = aside
    return done


def _refuse_duplicate(file: str, manifest: Manifest, known: set[str]) -> None:
    try:
        name = find_name(file, known | manifest.set_aside.keys(), "")
    except InputError:
        return
    if name not in known:
        aside = manifest.set_aside[name]
        mend = f" Withdraw {aside.original} to take those records out." if aside.status == "duplicate" else ""
        raise InputError(aside.note(name) + mend)


def mend_damage(store: Store) -> list[str]:
    """Check every stored file against its checksum, and mark what is damaged to be rebuilt. Returns notes."""
    if not (damaged := store.damaged(stored_files(store.read()))):
        return []
    paths, inbox = {file.path for file in damaged}, read_inbox(store.project)

    def is_hit(part: object) -> bool:
        return any(file.path in paths for file in stored_files(part))

    lost = []
    with store.writing() as manifest:
        for name, submission in (*manifest.submissions.items(), *manifest.arrivals.items()):
            if is_hit(submission.checked):
                submission.checked, submission.status = None, "unverified"
            if submission.raw and is_hit(submission.raw):
                submission.raw.reading = ""  # so that it lands again
                if name not in inbox.files:
                    lost.append(
                        f"{store.address(submission.raw.file)} is damaged or missing. It holds {name}: "
                        "put that file back in the inbox, or withdraw it."
                    )
        if is_hit(manifest.book):
            manifest.book, manifest.verification.signature = None, ""
        manifest.history = {year: files for year, files in manifest.history.items() if not is_hit(files)}
    if lost:
        raise CheckFailed("\n".join(lost))
    return [f"{store.address(file)} was damaged or missing, and is rebuilt." for file in damaged]
