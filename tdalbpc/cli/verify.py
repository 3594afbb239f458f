"""`tdalbpc verify`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import FileArg, JsonOpt, remark
from tdalbpc.cli.hints import head_count, line_before, option_hint, rebalance_hint
from tdalbpc.cli.reading import Reading, reads_line


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.json", help="The plan to check.")],
    as_json: JsonOpt = False,
) -> None:
    """Check a plan against its line and name each violation. Exit 1 if there is any."""
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.verifier import verify

    line = line_before(plan_file, file, reading, "verify")
    plan = read_plan(plan_file)
    faults = verify(line, plan)
    if as_json:
        typer.echo(dumps({"valid": not faults, "violations": faults}))
    elif faults:
        typer.echo("\n  ".join([f"{plan_file} is not a valid plan for {file}:", *faults]))
    else:
        workers = f", workers: {head_count(plan)}" if line.parallels else ""
        new = f", of them new: {sum(station.id is None for station in plan.plan)}" if line.declared else ""
        typer.echo(f"{plan_file} is a valid plan for {file} (stations: {len(plan.plan)}{new}{workers}).")
    if faults and not as_json and (hint := rebalance_hint(line, plan, file, plan_file)):
        remark(hint)
    if faults and (hint := option_hint(line, plan)):
        remark(hint)
    raise typer.Exit(1 if faults else 0)
