"""`tdalbpc report`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.answer import (
    ColourByOpt,
    answer,
    check_colour_by,
    checked_outputs,
    has_page,
    save_all,
    solve_and_compare,
)
from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    PlanOutputsOpt,
    Then,
    ThenOpt,
    ThreadsOpt,
    WorkLimitOpt,
    deadline_in,
    goals,
    remark,
)
from tdalbpc.cli.hints import line_before, option_hint, rebalance_hint
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.plan import Plan, objective_value

SOLVING_SECONDS = 60.0
CHECKING_SECONDS = 2.0  # for the proof of a given plan: an easy line needs less, and a hard one far more

TimeLimitOpt = Annotated[
    float,
    typer.Option(
        "--time-limit",
        min=0,
        metavar="SECONDS",
        help=f"Wall-clock limit. Without this option, a given plan gets {CHECKING_SECONDS:g} seconds.",
    ),
]


@reads_line()
def command(
    reading: Reading,
    context: typer.Context,
    file: FileArg,
    plan_file: Annotated[
        Path | None, typer.Argument(metavar="[PLAN.json]", help="The plan to show. Default: solve the line.")
    ] = None,
    outputs: PlanOutputsOpt = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = SOLVING_SECONDS,
    threads: ThreadsOpt = None,
    colour_by: ColourByOpt = None,
    then: ThenOpt = None,
    work_limit: WorkLimitOpt = None,
) -> None:
    """Make a page for the shop floor, a chart or a table. A given plan is verified, and its bound redone."""
    source = context.get_parameter_source("time_limit")
    has_limit = work_limit is not None or (source is not None and source.name != "DEFAULT")
    asks_for_search = has_limit or backend != "auto" or (then and Then.none not in then)
    is_brief = plan_file is not None and not asks_for_search
    deadline = deadline_in(time_limit)
    from tdalbpc.reports import words
    from tdalbpc.reports.restate import restated, with_bound
    from tdalbpc.verifier import verify

    outputs = checked_outputs(outputs, reading.inputs(file, plan_file))
    line = line_before(plan_file, file, reading, "report")
    check_colour_by(line, colour_by, outputs)
    if is_brief:  # counted from now, since reading a large workbook could use it all up
        time_limit, deadline = CHECKING_SECONDS, deadline_in(CHECKING_SECONDS)
    solve = partial(
        solve_and_compare,
        line,
        deadline=deadline,
        time_limit=time_limit,
        threads=threads,
        backend=backend,
        then=goals(then),
        work_limit=work_limit,
    )
    given = _read_given(line, plan_file) if plan_file else None
    if plan_file and given and (faults := verify(line, given)):
        # The page sets the best plan beside this one, and tells no savings.
        best = solve([])[0] if given.plan and has_page(outputs) else None
        save_all(line, given, outputs, {"after": best, "colour_by": colour_by})
        message = "\n  ".join([f"{plan_file} is not a valid plan for this line:", *faults])
        hints = (rebalance_hint(line, given, file, plan_file), option_hint(line, given))
        raise InvalidPlanError("\n".join([message, *filter(None, hints)]))
    given = given and restated(line, given)
    solved, keywords = solve(outputs, given=given)
    plan = with_bound(given, solved) if given else solved
    if solved.status == "optimal" != plan.status:
        remark(f"note: {plan_file} is not the best plan: `tdalbpc solve` finds {words.headline(solved)}.")
    elif is_brief and plan.status != "optimal":
        remark(
            f"note: the search for a proof or a better plan had {time_limit:g} s. "
            f"For a longer one, add --time-limit {SOLVING_SECONDS:g}."
        )
    # A given plan does not say how it does on a further objective, so the page shows any that differs.
    is_refined = then and Then.none not in then and solved.plan != plan.plan
    better = solved if is_refined or objective_value(solved) < objective_value(plan) else None
    answer(
        line,
        plan,
        False,
        outputs,
        keywords | {"after": better, "colour_by": colour_by},
        no_split=reading.no_split,
    )


def _read_given(line: Line, plan_file: Path) -> Plan:
    from tdalbpc.planfile import read_plan

    plan = read_plan(plan_file)
    if plan.plan and plan.objective == "cycle" and line.cycle is not None:
        count = f"--workers {plan.workers}" if plan.workers else f"--stations {len(plan.plan)}"
        raise InputError(f"{plan_file} seeks the shortest cycle, but the line has one: add {count}")
    return plan
