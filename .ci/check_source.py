"""Run mypy and import-linter on a copy laid out as installed: neither can follow the folder mapping."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STAGE = ROOT / "build" / "source"
MAPPED = ("assets", "pipelines", "sql", "expectations", "examples")


def main() -> int:
    shutil.rmtree(STAGE, ignore_errors=True)
    skip = shutil.ignore_patterns("__pycache__", "*.csv")
    shutil.copytree(ROOT / "losscost", STAGE / "losscost", ignore=skip)
    for folder in MAPPED:
        shutil.copytree(ROOT / folder, STAGE / "losscost" / folder, ignore=skip)
    config = ROOT / "pyproject.toml"
    mypy = [sys.executable, "-m", "mypy", f"--config-file={config}", f"--cache-dir={ROOT / '.mypy_cache'}"]
    linter = [str(Path(sys.executable).with_name("lint-imports")), str(ROOT / ".importlinter")]
    env = os.environ | {"PYTHONPATH": str(STAGE)}
    return max(subprocess.call(command, cwd=STAGE, env=env) for command in ([*mypy, "losscost"], linter))


if __name__ == "__main__":
    sys.exit(main())
