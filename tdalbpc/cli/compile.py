"""`tdalbpc compile`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    FileArg,
    FormulationOpt,
    NoPresolveOpt,
    OutputsOpt,
    remark,
    write_text,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    to: Annotated[
        str | None,
        typer.Option("--to", metavar="mps|lp|mzn|smt2|omt", help="The format. Default: the suffix of -o."),
    ] = None,
    outputs: OutputsOpt = None,
    formulation: FormulationOpt = "tight",
    max_stations: Annotated[
        int | None,
        typer.Option(min=1, help="The stations in the model. Default: the best count of presolve."),
    ] = None,
    no_presolve: NoPresolveOpt = False,
) -> None:
    """Write the line's model for a solver: MPS, LP, MiniZinc or SMT-LIB."""
    from tdalbpc.solving.compile import compile_chunks

    for output in outputs or ():
        check_output(output, reading.inputs(file))
    formats = {output: _format_of(output, to) for output in outputs or [Path("-")]}
    line = reading.load(file)
    for output, name in formats.items():
        chunks = compile_chunks(
            line, name, formulation=formulation, max_stations=max_stations, presolve=not no_presolve
        )
        write_text(chunks, output, reading.inputs(file))


def _format_of(output: Path, to: str | None) -> str:
    """`--to` if it is given, and otherwise the format that the file's suffix names."""
    from tdalbpc.emit import TARGETS

    suffix = output.suffix.lower().removeprefix(".")
    if to is None:
        if suffix not in TARGETS:
            raise InputError(
                f"name the format with --to, or as the suffix of the -o file: one of {', '.join(TARGETS)}"
            )
        return suffix
    # An `omt` model is SMT-LIB too, so .smt2 is a fair name for it.
    if to in TARGETS and suffix in TARGETS and suffix != to and (to, suffix) != ("omt", "smt2"):
        remark(
            f"warning: {output} gets the format {to}, as --to says, but a solver may take it for {suffix} "
            "by its name"
        )
    return to
