"""`tdalbpc compile`."""

from typing import Annotated

import typer

from tdalbpc.cli.common import (
    CycleOpt,
    FileArg,
    FormulationOpt,
    NoPresolveOpt,
    NoSplitOpt,
    OutputOpt,
    StationsOpt,
    write_text,
)
from tdalbpc.files import check_output


def command(
    file: FileArg,
    to: Annotated[str, typer.Option("--to", metavar="mps|lp|mzn|smt2|omt", help="The format.")],
    output: OutputOpt = None,
    formulation: FormulationOpt = "tight",
    max_stations: Annotated[
        int | None,
        typer.Option(min=1, help="The stations in the model. Default: the best count of presolve."),
    ] = None,
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    no_split: NoSplitOpt = False,
    no_presolve: NoPresolveOpt = False,
) -> None:
    """Write the line's model for a solver: MPS, LP, MiniZinc or SMT-LIB."""
    from tdalbpc.importers import load
    from tdalbpc.solving.compile import compile_chunks

    if output:
        check_output(output, [file])
    line = load(file, cycle=cycle, stations=stations, split=not no_split)
    chunks = compile_chunks(
        line, to, formulation=formulation, max_stations=max_stations, presolve=not no_presolve
    )
    write_text(chunks, output, [file])
