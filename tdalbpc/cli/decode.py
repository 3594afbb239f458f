"""`tdalbpc decode`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import FileArg, JsonOpt, OutputOpt
from tdalbpc.cli.reading import Reading, reads_line


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solver's own solution file.")],
    as_json: JsonOpt = False,
    output: OutputOpt = None,
) -> None:
    """Map a solver's solution file back to a verified plan. Repeat the line options given to `compile`."""
    from tdalbpc.cli.answer import answer, check_plan_output
    from tdalbpc.solving.decode import decode

    check_plan_output(output, reading.inputs(file, solution))
    line = reading.load(file)
    answer(line, decode(line, solution), as_json, output)
