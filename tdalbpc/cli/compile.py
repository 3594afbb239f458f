"""`tdalbpc compile`."""

from typing import Annotated

import typer

from tdalbpc.cli.common import (
    FileArg,
    FormulationOpt,
    NoPresolveOpt,
    OutputOpt,
    write_text,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.files import check_output


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    to: Annotated[str, typer.Option("--to", metavar="mps|lp|mzn|smt2|omt", help="The format.")],
    output: OutputOpt = None,
    formulation: FormulationOpt = "tight",
    max_stations: Annotated[
        int | None,
        typer.Option(min=1, help="The stations in the model. Default: the best count of presolve."),
    ] = None,
    no_presolve: NoPresolveOpt = False,
) -> None:
    """Write the line's model for a solver: MPS, LP, MiniZinc or SMT-LIB."""
    from tdalbpc.solving.compile import compile_chunks

    if output:
        check_output(output, reading.inputs(file))
    line = reading.load(file)
    chunks = compile_chunks(
        line, to, formulation=formulation, max_stations=max_stations, presolve=not no_presolve
    )
    write_text(chunks, output, reading.inputs(file))
