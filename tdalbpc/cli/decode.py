"""`tdalbpc decode`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import CycleOpt, FileArg, JsonOpt, NoSplitOpt, OutputOpt, StationsOpt


def command(
    file: FileArg,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solver's own solution file.")],
    as_json: JsonOpt = False,
    output: OutputOpt = None,
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    no_split: NoSplitOpt = False,
) -> None:
    """Map a solver's solution file back to a verified plan. Repeat the line options given to `compile`."""
    from tdalbpc.cli.answer import answer, check_plan_output
    from tdalbpc.importers import load
    from tdalbpc.solving.decode import decode

    check_plan_output(output, [file, solution])
    line = load(file, cycle=cycle, stations=stations, split=not no_split)
    answer(line, decode(line, solution), as_json, output)
