"""`tdalbpc verify`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import CycleOpt, FileArg, JsonOpt, NoSplitOpt, StationsOpt


def command(
    file: FileArg,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.json", help="The plan to check.")],
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    no_split: NoSplitOpt = False,
    as_json: JsonOpt = False,
) -> None:
    """Check a plan against its line and name each violation. Exit 1 if there is any."""
    from tdalbpc.importers import load
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.verifier import verify

    line = load(file, cycle=cycle, stations=stations, split=not no_split)
    plan = read_plan(plan_file)
    faults = verify(line, plan)
    if as_json:
        typer.echo(dumps({"valid": not faults, "violations": faults}))
    elif faults:
        typer.echo("\n  ".join([f"{plan_file} is not a valid plan for {file}:", *faults]))
    else:
        typer.echo(f"{plan_file} is a valid plan for {file} (stations: {len(plan.plan)}).")
    raise typer.Exit(1 if faults else 0)
