"""`tdalbpc report`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    BackendOpt,
    CycleOpt,
    FileArg,
    NoSplitOpt,
    StationsOpt,
    ThreadsOpt,
    TimeLimitOpt,
    remark,
)
from tdalbpc.cli.table_options import (
    AfterOpt,
    DemandOpt,
    EncodingOpt,
    IdOpt,
    PrecedencesOpt,
    SheetOpt,
    TimeOpt,
)


def command(
    file: FileArg,
    plan_file: Annotated[
        Path | None, typer.Argument(metavar="[PLAN.json]", help="The plan to show. Default: solve the line.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save as .html, .svg, .csv, .xlsx or .json.")
    ] = None,
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    demand: DemandOpt = None,
    no_split: NoSplitOpt = False,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    sheet: SheetOpt = None,
    id_column: IdOpt = None,
    time_column: TimeOpt = None,
    after: AfterOpt = None,
    precedences: PrecedencesOpt = None,
    encoding: EncodingOpt = None,
) -> None:
    """Make a page for the shop floor, a chart or a table. A given plan is verified, and its proof redone."""
    deadline = time.monotonic() + time_limit
    from tdalbpc.cli.answer import answer, check_plan_output, comparison_seconds, undivided_plan
    from tdalbpc.cli.running import watching
    from tdalbpc.importers import load
    from tdalbpc.importers.table import TableOptions
    from tdalbpc.planfile import read_plan
    from tdalbpc.report import words
    from tdalbpc.report.restate import restated, with_bound
    from tdalbpc.solving.solve import solve

    check_plan_output(output, [Path(path) for path in (file, plan_file, precedences) if path])
    table = TableOptions(
        sheet=sheet, id=id_column, time=time_column, after=after, precedences=precedences, encoding=encoding
    )
    line = load(
        file, cycle=cycle, stations=stations, demand=demand, split=not no_split, table=table, notify=remark
    )
    given = restated(line, read_plan(plan_file), str(plan_file)) if plan_file else None
    reserve = comparison_seconds(line, output, time_limit)
    with watching() as watch:
        solved = solve(
            line,
            backend=backend,
            time_limit=max(deadline - reserve - time.monotonic(), 0),
            threads=threads,
            notify=watch.notify,
            progress=watch.progress,
            stop=watch.stop,
            hint=given,
        )
        plan = with_bound(given, solved) if given else solved
        undivided = undivided_plan(line, plan, reserve, threads, watch.stop)
    if solved.status == "optimal" != plan.status:
        remark(f"note: {plan_file} is not the best plan: `tdalbpc solve` finds {words.headline(solved)}.")
    answer(line, plan, False, output, undivided)
