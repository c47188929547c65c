"""The command line, run in this process."""

import contextlib
import io
import sys
from dataclasses import dataclass
from unittest import mock

from losscost.pipelines.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def losscost(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["losscost", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            return Outcome(stop.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("the command did not exit")
