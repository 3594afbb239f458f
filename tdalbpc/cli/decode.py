"""`tdalbpc decode`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import FileArg, JsonOpt, PlanOutputsOpt
from tdalbpc.cli.hints import line_before
from tdalbpc.cli.reading import Reading, reads_line


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solver's own solution file.")],
    as_json: JsonOpt = False,
    outputs: PlanOutputsOpt = None,
) -> None:
    """Map a solver's solution file back to a verified plan. Repeat the line options given to `compile`."""
    from tdalbpc.cli.answer import answer, checked_outputs
    from tdalbpc.solving.decode import decode

    outputs = checked_outputs(outputs, reading.inputs(file, solution))
    line = line_before(solution, file, reading, "decode")
    answer(line, decode(line, solution), as_json, outputs)
