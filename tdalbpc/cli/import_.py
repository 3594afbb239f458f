"""`tdalbpc import`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import OutputOpt, remark, write_text
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output
from tdalbpc.line import Line


@reads_line("no_split")
def command(
    reading: Reading,
    source: Annotated[
        Path,
        typer.Argument(metavar="SOURCE", help="CSV, TSV, text columns, xlsx, xlsm, xls, ods, .alb or .IN2."),
    ],
    output: OutputOpt = None,
    plan_out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN.json", help="Save the 'current station' column as a plan for rebalance."),
    ] = None,
) -> None:
    """Turn a task table or a benchmark file into a spec. Says how the table was read."""
    from tdalbpc.importers import TABLE_SUFFIXES, kind_of
    from tdalbpc.importers.table import read_table
    from tdalbpc.importers.table.summary import describe
    from tdalbpc.syntax.write import dumps

    inputs = reading.inputs(source)
    for path in filter(None, (output, plan_out)):
        check_output(path, inputs)
    if output and plan_out and output.resolve() == plan_out.resolve():
        raise InputError(f"the spec and the plan cannot both be written to {output}")
    if output and output.suffix.lower() in (*TABLE_SUFFIXES, ".alb", ".in2"):
        raise InputError(f"cannot write {output}: import writes a spec, so end the name in .tda")
    current: Mapping[str, int] = {}
    if kind_of(source, reading.table()) == "table":
        found = read_table(source, reading.table(), for_plan=bool(plan_out), **reading.overrides())
        line, spec, summary = found.line, found.spec, found.summary
        current = found.current if plan_out else {}
    else:
        line = reading.load(source)
        spec, summary = dumps(line), f"Read {source}\n{describe(line)}"
    if plan_out and not current:
        raise InputError(f"--plan-out needs a filled column headed 'current station', and {source} has none")
    write_text(spec, output, inputs)
    remark(summary)
    if plan_out:
        write_text(_plan_file(line, current), plan_out, inputs)
        remark(f"Saved the current stations of {len(current)} tasks in {plan_out}")
        spec_name = _typed(output) if output and str(output) != "-" else "LINE.tda"
        remark(f"To improve on them with few moves: tdalbpc rebalance {spec_name} {_typed(plan_out)}")


def _typed(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _plan_file(line: Line, current: Mapping[str, int]) -> str:
    """Today's balance may overload a station or break a precedence, and is then not called feasible."""
    from dataclasses import replace

    from tdalbpc.lowering.lift import to_plan
    from tdalbpc.planfile import plan_to_json
    from tdalbpc.problem import Placement
    from tdalbpc.verifier import verify

    tasks = ((line.index[name], station) for name, station in current.items())
    balance = tuple(Placement(task, station, line.tasks[task].time, 0) for task, station in tasks)
    ids = {number: station.id for number, station in enumerate(line.declared, 1)}
    plan = to_plan(line, balance, ids, found_by="import")
    if faults := verify(line, plan):
        remark(f"The current stations are not a valid plan, but will do to start from: {faults[0]}")
        plan = replace(plan, status="unknown")
    return plan_to_json(plan)
