"""A folder is the old one or the new one, wherever its writer dies."""

import itertools
import os
import signal
import sys

import pytest

from losscost.results import replacing as module
from losscost.results.replacing import recover, replacing


def fill(folder, text, within=None):
    with replacing(folder, within) as new:
        for name in "ab":
            (new / name).write_text(text)


def texts(folder):
    return [path.read_text() for path in sorted(folder.iterdir())]


def survives(operations, work):
    """Fork, and SIGKILL the child just before it makes one more file operation than this."""
    if not (child := os.fork()):
        count = itertools.count()

        def audit(event, _):
            if event.startswith(("os.re", "os.rm", "os.mk", "open")) and next(count) == operations:
                os.kill(os.getpid(), signal.SIGKILL)

        try:
            sys.addaudithook(audit)
            work()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] == 0


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.parametrize("can_exchange", [True, False])
@pytest.mark.parametrize("is_within", [True, False])
def test_killed_before_every_file_operation(tmp_path, monkeypatch, can_exchange, is_within):
    if not can_exchange:
        monkeypatch.setattr(module, "_exchange", lambda *_: False)
    folder, within = (
        (tmp_path / "gl" / "experience", tmp_path / "gl") if is_within else (tmp_path / "gl", None)
    )
    seen, was_missing = set(), False
    for operations in itertools.count():
        fill(folder, "old", within)
        finished = survives(operations, lambda: fill(folder, "new", within))
        was_missing |= not folder.exists()
        recover(tmp_path)
        seen.add(tuple(texts(folder)))
        if finished:
            break
    assert seen == {("old", "old"), ("new", "new")} and texts(folder) == ["new", "new"]
    assert was_missing != can_exchange
    assert [path.name for path in (tmp_path / ".work" / "gl").iterdir() if path.is_dir()] == []


def test_an_error_leaves_the_folder_as_it_was(tmp_path):
    fill(tmp_path / "gl", "old")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "gl") as new:
        (new / "a").write_text(str(1 / 0))
    assert texts(tmp_path / "gl") == ["old", "old"]
