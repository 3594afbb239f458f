"""The command line. Each command is the function `command` in the module of its name."""

import functools
import gc
import io
import os
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from tdalbpc import __version__
from tdalbpc.cli.common import remark
from tdalbpc.errors import SpecError, StageWarning, TdalbpcError, TdalbpcWarning

COMMANDS = (
    "check",
    "compile",
    "solve",
    "rebalance",
    "verify",
    "decode",
    "import_",
    "export",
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


class Command(TyperCommand):
    """What every command does to its arguments before they are parsed."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        args = list(map(_not_an_option, args))
        if not ctx.resilient_parsing:  # which is shell completion
            _, _, given = self.make_parser(ctx).parse_args(list(args))
            _warn_of_repeats(given)
        return super().parse_args(ctx, args)


def _not_an_option(argument: str) -> str:
    """pre-commit passes file names with no `--` before them, and a spec may be called `-old.tda`."""
    is_spec = argument.startswith("-") and argument.lower().endswith(".tda") and os.path.isfile(argument)
    return os.path.join(os.curdir, argument) if is_spec else argument


def _warn_of_repeats(given: list[Any]) -> None:
    """`batch` takes several values of `--backend`, so a user may well expect the same of `solve`."""
    for option, count in Counter(given).items():
        if count > 1 and not (option.multiple or option.is_flag):
            remark(f"warning: {option.opts[0]} is given {count} times, and only the last one counts")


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
            chosen: Any = next((each[0] for each in warnings.filters if each[2] is StageWarning), "always")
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
