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
from tdalbpc.cli.solve import COMPARISON_SHARE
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
    from tdalbpc.cli.answer import answer, check_plan_output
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
    line = load(file, cycle=cycle, stations=stations, demand=demand, split=not no_split, table=table)
    given = restated(line, read_plan(plan_file), str(plan_file)) if plan_file else None
    compare = bool(output and output.suffix.lower() == ".html" and line.divisible)
    with watching() as watch:
        solved = solve(
            line,
            backend=backend,
            time_limit=max(deadline - time.monotonic(), 0) * (1 - COMPARISON_SHARE * compare),
            threads=threads,
            notify=watch.notify,
            progress=watch.progress,
            stop=watch.stop,
            hint=given,
        )
        plan, undivided = with_bound(given, solved) if given else solved, None
        if compare and sum(len(station.tasks) for station in plan.plan) > len(line.tasks):
            left = min(max(deadline - time.monotonic(), 0), time_limit * COMPARISON_SHARE)
            undivided = solve(
                line.undivided(), time_limit=left, threads=threads, stop=watch.stop, explain=False
            )
    if solved.status == "optimal" != plan.status:
        remark(f"note: {plan_file} is not the best plan: `tdalbpc solve` finds {words.headline(solved)}.")
    answer(line, plan, False, output, undivided)
