"""Speed and memory, each as a ratio of runs side by side. Needs Linux or macOS, and a quiet machine.

python -m benchmarks.speed                        every row but `100m`
python -m benchmarks.speed run help --scale 0.1   two rows, on books a tenth of the size
python -m benchmarks.speed 100m --books DIR       keep the simulated books, and use them again
"""

import argparse
import os
import platform
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed.books import Books
from benchmarks.speed.measuring import RunFailed
from benchmarks.speed.rows import ONLY_BY_NAME, ROWS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the size of every book")
    parser.add_argument("--books", type=Path, metavar="DIR", help="where to keep the simulated books")
    options = parser.parse_args()
    if unknown := set(options.rows) - ROWS.keys():
        parser.error(f"there is no row {', '.join(sorted(unknown))}. The rows are {', '.join(ROWS)}.")
    if options.books:
        options.books.mkdir(parents=True, exist_ok=True)

    print(f"{_hardware()}\n")
    print("| work | took | against | which took | ratio | target | met |\n|---|---|---|---|---|---|---|")
    has_failed = False
    with TemporaryDirectory(dir=options.books) as scratch:
        books = Books((options.books or Path(scratch)).resolve(), Path(scratch).resolve(), options.scale)
        for name in options.rows or [name for name in ROWS if name not in ONLY_BY_NAME]:
            try:
                for line in ROWS[name](books):
                    print(line.markdown(), flush=True)
            except RunFailed as error:
                print(f"The row {name} failed. {error}", file=sys.stderr)
                has_failed = True
    return int(has_failed)


def _hardware() -> str:
    processor = platform.machine()
    with suppress(OSError, StopIteration, subprocess.CalledProcessError):
        if sys.platform == "darwin":
            processor = subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)
        else:
            lines = Path("/proc/cpuinfo").read_text().splitlines()
            processor = next(line for line in lines if line.startswith("model name")).partition(":")[2]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("duckdb", "dagster", "pandas", "chainladder")
    )
    return (
        f"{processor.strip()}, {cores} cores, {memory:.0f} GB, {platform.system()}, "
        f"load {os.getloadavg()[0]:.1f} at the start. Python {platform.python_version()}, {libraries}."
    )


if __name__ == "__main__":
    sys.exit(main())
