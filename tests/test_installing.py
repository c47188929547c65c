"""The package as users get it: outside the checkout, with nothing but what is installed."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_the_examples(source, tmp_path):
    venv.create(tmp_path / "venv", with_pip=True)
    python, command = tmp_path / "venv" / "bin" / "python", tmp_path / "venv" / "bin" / "losscost"
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run("git", "clone", "-q", ROOT, "clone", cwd=tmp_path)
        run(python, "-m", "pip", "wheel", "--no-deps", "./clone", cwd=tmp_path)
        [package] = tmp_path.glob("*.whl")
    run(python, "-m", "pip", "install", "--no-deps", package, cwd=tmp_path)
    # The dependencies come from this environment; its own link to the checkout is not followed.
    [site] = (tmp_path / "venv").glob(f"lib/python{sys.version_info.major}*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    assert str(site) in run(python, "-c", "import losscost.sql as s; print(s.__file__)", cwd=tmp_path)
    shown = run(command, "demo", cwd=tmp_path)
    assert all(headline in shown for headline in ("+3.7%", "+3.6%", "+1.7%", "-1.3%"))
    assert (tmp_path / "demo" / "synthetic" / "results" / "gl" / "report.html").is_file()
    run(command, "init", "mine", cwd=tmp_path)
    assert (tmp_path / "mine" / "losscost.toml").is_file()
