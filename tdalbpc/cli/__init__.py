"""The command line. Each command is the function `command` in the module of its name."""

import functools
import gc
import io
import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any

import typer

from tdalbpc import __version__
from tdalbpc.cli.arguments import Command
from tdalbpc.cli.common import remark
from tdalbpc.errors import SpecError, StageWarning, TdalbpcError, TdalbpcWarning

COMMANDS = (
    "check",
    "compile",
    "solve",
    "verify",
    "decode",
    "import_",
    "divide",
    "backends",
    "fmt",
    "report",
    "diff",
    "suggest",
    "sweep",
    "batch",
    "serve",
    "lsp",
)

app = typer.Typer(name="tdalbpc", no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"tdalbpc {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Balance assembly lines whose tasks may be divided. Start with: tdalbpc solve line.tda"""


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Turn our errors and warnings into messages and exit codes."""

    @functools.wraps(command)
    def run(*args: Any, **options: Any) -> None:
        with warnings.catch_warnings():
            chosen = next((each[0] for each in warnings.filters if each[2] is StageWarning), "always")
            warnings.simplefilter("always", TdalbpcWarning)
            warnings.simplefilter(chosen, StageWarning)  # our tests make it an error
            warnings.showwarning = lambda message, *_, **__: remark(f"warning: {message}")
            try:
                command(*args, **options)
            except SpecError as error:
                from tdalbpc.syntax.render import render_all

                remark(render_all(error.diagnostics))
                raise typer.Exit(error.exit_code) from None
            except TdalbpcError as error:
                remark(f"error: {error}")
                raise typer.Exit(error.exit_code) from None
            except BrokenPipeError:
                raise  # typer ends quietly
            except OSError as error:
                remark(f"error: {error}")
                raise typer.Exit(2) from None

    return run


for _name in COMMANDS:
    app.command(_name.rstrip("_"), cls=Command)(_guarded(import_module(f"tdalbpc.cli.{_name}").command))


def main() -> None:
    # A file or a pipe gets the same bytes whatever the locale; a terminal gets what it can show.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace", newline="\n"
            )
    # Large specs and Numba make millions of objects, and few cycles. Looking for those would take a third of
    # the start-up time, and as long again at the exit.
    gc.set_threshold(100_000)
    try:
        app()
    finally:
        gc.freeze()
