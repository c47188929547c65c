"""Great Expectations takes seconds to import, so another process does that while many records are checked."""

import gc
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pyarrow as pa

import losscost


class AuditProcess:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=Path(losscost.__file__).parents[1],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def agrees(self, judged: dict[str, pa.Table]) -> bool:
        """False if it disagrees with DuckDB on any row, or if it failed for any other reason."""
        self._process.communicate(pickle.dumps(judged))
        return self._process.returncode == 0

    def stop(self) -> None:
        with self._process:
            self._process.kill()


if __name__ == "__main__":
    gc.disable()
    from losscost.records.audit import compare_suites, open_context

    compare_suites(open_context(), pickle.load(sys.stdin.buffer))
    os._exit(0)  # taking its modules down would be another second
