"""The command line. Each module of `commands/` holds the function of its own name."""

import gc
import io
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from losscost import __version__
from losscost.errors import CheckFailed, InputError
from losscost.pipelines import commands
from losscost.pipelines.full_disk import FULL_DISK, is_full_disk
from losscost.pipelines.options import Panel

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"losscost {__version__}")
        raise typer.Exit


@app.callback()
def _losscost(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Open ratemaking for commercial insurance.

    Exit status: 0 done, 1 a check or reconciliation failed, 2 bad input or usage.
    """


def _add_commands() -> None:
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    modules = {name: import_module(f"{commands.__name__}.{name}") for name in names}
    for name in sorted(names, key=lambda name: list(Panel).index(modules[name].PANEL)):
        app.command(name, rich_help_panel=modules[name].PANEL.value)(getattr(modules[name], name))


_add_commands()


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # users' text may not fit the terminal's code page
        sys.stdout.reconfigure(errors="replace")
    gc.set_threshold(100_000, 20, 50)  # at Python's default, collecting takes a tenth of a run
    try:
        app(prog_name="losscost")
    except Exception as error:
        if is_full_disk(error):
            _stop(f"Error: {FULL_DISK}", 2)
        if isinstance(error, CheckFailed):
            _stop(f"Failed: {error}", 1)
        if isinstance(error, InputError):
            _stop(f"Error: {error}", 2)
        if isinstance(error, OSError):
            _stop(f"Error: {error.filename or 'a file could not be written'}: {error.strerror or error}", 2)
        raise
    finally:
        gc.freeze()  # or Python spends up to a second of its exit in looking for cycles


def _stop(message: str, status: int) -> None:
    print(message, file=sys.stderr)
    sys.exit(status)
