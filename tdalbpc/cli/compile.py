"""`tdalbpc compile`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    FileArg,
    FormulationOpt,
    FromOpt,
    MaxMovesOpt,
    NoPresolveOpt,
    OptimiseOpt,
    OutputsOpt,
    Then,
    goals,
    remark,
    write_text,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output

# How each solver is given a warm start. CBC passes over a file of another format without an error,
# and version 2.10 can abort if it preprocesses a model that has a start.
START_USES = {
    "cbc": "cbc MODEL preprocess off mipstart {} solve",
    "highs": "highs MODEL --read_solution_file {}",
    "gurobi": "gurobi_cl InputFile={} MODEL",
    "cplex": "read {} mst",
}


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
        typer.Option(
            min=1, metavar="N", help="The stations in the model. Default: those of the best plan found."
        ),
    ] = None,
    optimise: OptimiseOpt = None,
    no_presolve: NoPresolveOpt = False,
    then: Annotated[
        list[Then] | None,
        typer.Option(
            metavar="penalty|smooth",
            help="A further objective. The model minimises the last one, and holds all before it.",
        ),
    ] = None,
    start_from: FromOpt = None,
    max_moves: MaxMovesOpt = None,
    start: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Also write the best plan found as a warm start: .txt for CBC, .sol for HiGHS, "
            ".mst for Gurobi or .xml for CPLEX.",
        ),
    ] = None,
    start_for: Annotated[
        str | None,
        typer.Option(metavar="cbc|highs|gurobi|cplex", help="The solver of --start, whatever its suffix."),
    ] = None,
) -> None:
    """Write the line's model as MPS, LP, MiniZinc or SMT-LIB."""
    from tdalbpc.compiling.compile import Compilation, check_format, start_solver
    from tdalbpc.planfile import read_plan
    from tdalbpc.problem.job import level_of

    inputs = reading.inputs(file, start_from)
    for output in filter(None, [*(outputs or ()), start]):
        check_output(output, inputs)
    formats = {output: _format_of(output, to) for output in outputs or [Path("-")]}
    for name in formats.values():
        check_format(name)
    solver = start_solver(start, start_for, list(formats.values()))
    if start and start.resolve() in [output.resolve() for output in formats]:
        raise InputError(f"the model and the warm start cannot both go to {start}")
    compilation = Compilation(
        reading.load(file),
        formulation=formulation,
        max_stations=max_stations,
        level=level_of(optimise, not no_presolve),
        then=goals(then),
        start_from=read_plan(start_from) if start_from else None,
        max_moves=max_moves,
        notify=remark,
    )
    warm_start = compilation.warm_start(solver) if solver else None  # if there is none, nothing is written
    for output, name in formats.items():
        write_text(compilation.chunks(name), output, inputs)
    if solver and warm_start:
        write_text(warm_start, start, inputs)
        remark(f"{start} is a warm start for {solver}: {START_USES[solver].format(start)}")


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
