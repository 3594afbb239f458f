"""`tdalbpc report`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    PlanOutputsOpt,
    ThreadsOpt,
    TimeLimitOpt,
    remark,
)
from tdalbpc.cli.hints import line_before, option_hint
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.cli.running import deadline_in
from tdalbpc.errors import InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.plan import Plan


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    plan_file: Annotated[
        Path | None, typer.Argument(metavar="[PLAN.json]", help="The plan to show. Default: solve the line.")
    ] = None,
    outputs: PlanOutputsOpt = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
) -> None:
    """Make a page for the shop floor, a chart or a table. A given plan is verified, and its proof redone."""
    deadline = deadline_in(time_limit)
    from tdalbpc.cli.answer import answer, checked_outputs, solve_and_compare
    from tdalbpc.reports import words
    from tdalbpc.reports.restate import with_bound

    outputs = checked_outputs(outputs, reading.inputs(file, plan_file))
    line = line_before(plan_file, file, reading, "report")
    given = _given_plan(line, plan_file) if plan_file else None
    solved, undivided = solve_and_compare(
        line, outputs, deadline=deadline, time_limit=time_limit, threads=threads, given=given, backend=backend
    )
    plan = with_bound(given, solved) if given else solved
    if solved.status == "optimal" != plan.status:
        remark(f"note: {plan_file} is not the best plan: `tdalbpc solve` finds {words.headline(solved)}.")
    answer(line, plan, False, outputs, undivided)


def _given_plan(line: Line, plan_file: Path) -> Plan:
    from tdalbpc.planfile import read_plan
    from tdalbpc.reports.restate import restated

    plan = read_plan(plan_file)
    try:
        return restated(line, plan, str(plan_file))
    except InvalidPlanError as error:
        if hint := option_hint(line, plan):
            raise InvalidPlanError(f"{error}\n{hint}") from None
        raise
