"""`tdalbpc fmt`"""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import remark, write_text
from tdalbpc.errors import InputError


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The .tda specs.")],
    check: Annotated[bool, typer.Option("--check", help="Change nothing; exit 1 if a file would.")] = False,
) -> None:
    """Tidy specs in place, keeping their order, comments and meaning."""
    from tdalbpc.syntax.render import diagnostics_of, render_all

    worst = 0
    for file in files:
        try:
            text = _tidied(file)
            if text.encode() == file.read_bytes():
                continue
            if check:
                worst = max(worst, 1)
            else:
                write_text(text, file)
            typer.echo(f"{'would reformat' if check else 'reformatted'} {file}")
        except InputError as error:
            remark(render_all(diagnostics_of(error)))
            worst = error.exit_code
    raise typer.Exit(worst)


def _tidied(file: Path) -> str:
    from tdalbpc.importers import kind_of
    from tdalbpc.syntax.edits import tidy
    from tdalbpc.syntax.text import read_text

    if kind_of(file) != "tda":
        raise InputError(f"{file} is not a .tda spec; `tdalbpc import` makes one of it")
    return tidy(read_text(file), file=str(file))
