"""`tdalbpc decode`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.answer import answer, checked_outputs
from tdalbpc.cli.common import (
    LEVEL_FLAGS,
    FileArg,
    FromOpt,
    JsonOpt,
    MaxMovesOpt,
    PlanOutputsOpt,
    ThenOpt,
    goals,
    remark,
)
from tdalbpc.cli.hints import line_before
from tdalbpc.cli.reading import Reading, reads_line


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solver's own solution file.")],
    as_json: JsonOpt = False,
    outputs: PlanOutputsOpt = None,
    then: ThenOpt = None,
    start_from: FromOpt = None,
    max_moves: MaxMovesOpt = None,
    optimise: Annotated[
        int | None,
        typer.Option(
            *LEVEL_FLAGS,
            metavar="0|1|2",
            help="The effort for the bound: 2, the default, is a short search. Any level reads any model.",
        ),
    ] = None,
) -> None:
    """Map a solver's solution file back to a verified plan. Repeat the options given to `compile`."""
    from tdalbpc.compiling.decode import decode
    from tdalbpc.planfile import read_plan

    outputs = checked_outputs(outputs, reading.inputs(file, solution, start_from))
    line = line_before(solution, file, reading, "decode")
    plan = decode(
        line,
        solution,
        then=goals(then),
        start_from=read_plan(start_from) if start_from else None,
        max_moves=max_moves,
        optimise=optimise,
        notify=remark,
    )
    answer(line, plan, as_json, outputs, no_split=reading.no_split)
