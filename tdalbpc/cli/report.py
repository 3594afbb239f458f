"""`tdalbpc report`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    ThreadsOpt,
    TimeLimitOpt,
    remark,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.cli.running import deadline_in, watching


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    plan_file: Annotated[
        Path | None, typer.Argument(metavar="[PLAN.json]", help="The plan to show. Default: solve the line.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save as .html, .svg, .csv, .xlsx or .json.")
    ] = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
) -> None:
    """Make a page for the shop floor, a chart or a table. A given plan is verified, and its proof redone."""
    deadline = deadline_in(time_limit)
    from tdalbpc.cli.answer import answer, check_plan_output, comparison_seconds, undivided_plan
    from tdalbpc.planfile import read_plan
    from tdalbpc.report import words
    from tdalbpc.report.restate import restated, with_bound
    from tdalbpc.solving.solve import solve

    check_plan_output(output, reading.inputs(file, plan_file))
    line = reading.load(file)
    given = restated(line, read_plan(plan_file), str(plan_file)) if plan_file else None
    reserve = comparison_seconds(line, output, time_limit)
    with watching() as watch:
        solved = solve(
            line,
            backend=backend,
            time_limit=max(deadline - reserve - time.monotonic(), 0),
            threads=threads,
            hint=given,
            **watch.hooks(),
        )
        plan = with_bound(given, solved) if given else solved
        undivided = undivided_plan(line, plan, reserve, threads, watch.stop)
    if solved.status == "optimal" != plan.status:
        remark(f"note: {plan_file} is not the best plan: `tdalbpc solve` finds {words.headline(solved)}.")
    answer(line, plan, False, output, undivided)
