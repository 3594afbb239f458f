"""The steps that `solve`, `report` and `decode` share: check the outputs, solve, then show and save."""

import time
from pathlib import Path
from typing import Any

import typer

from tdalbpc.cli.common import remark, write_text
from tdalbpc.cli.running import watching
from tdalbpc.errors import InputError
from tdalbpc.files import check_output
from tdalbpc.line import Line
from tdalbpc.plan import Plan

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
COMPARISON_SHARE = 0.2  # of the time limit, for the undivided line


def checked_outputs(outputs: list[Path] | None, inputs: list[Path]) -> list[Path]:
    """The files to save the plan in. One that cannot be written is refused before any solving."""
    for output in outputs or ():
        from tdalbpc.reports.export import check_suffix

        check_output(output, inputs)
        check_suffix(output)
    return list(dict.fromkeys(outputs or ()))


def solve_and_compare(
    line: Line,
    outputs: list[Path],
    *,
    deadline: float,
    time_limit: float,
    threads: int | None,
    given: Plan | None = None,
    verbose: bool = False,
    **options: Any,
) -> tuple[Plan, Plan | None]:
    """Solve with progress shown. Returns the best plan, and the best plan of the undivided line or None.

    An HTML page says what dividing saved, so the undivided line is solved only if a page is to show a plan
    that divides a task. That plan is `given` if there is one, which is also the warm start.
    """
    from tdalbpc.solving.solve import solve

    compares = line.divisible and any(output.suffix.lower() == ".html" for output in outputs)
    reserve = time_limit * COMPARISON_SHARE if compares else 0
    with watching() as watch:
        plan = solve(
            line,
            time_limit=max(deadline - reserve - time.monotonic(), 0),
            threads=threads,
            hint=given,
            log=watch.notify if verbose else None,
            **watch.hooks(),
            **options,
        )
        if not reserve or not _divides_a_task(line, given or plan):
            return plan, None
        whole = line.undivided()
        return plan, solve(whole, time_limit=reserve, threads=threads, stop=watch.stop, explain=False)


def _divides_a_task(line: Line, plan: Plan) -> bool:
    return sum(len(station.tasks) for station in plan.plan) > len(line.tasks)


def answer(line: Line, plan: Plan, as_json: bool, outputs: list[Path], undivided: Plan | None = None) -> None:
    """Print first, so that a file that cannot be written does not lose the plan."""
    if as_json:
        from tdalbpc.planfile import plan_to_json

        write_text(plan_to_json(plan), None)
    else:
        from tdalbpc.reports.terminal import print_plan

        print_plan(line, plan)
    saved = [_save(line, plan, output, undivided) for output in outputs]
    raise typer.Exit(EXIT_CODES[plan.status] if all(saved) else InputError.exit_code)


def _save(line: Line, plan: Plan, output: Path, undivided: Plan | None) -> bool:
    """False if writing failed. The failure is reported here, so that the other files are still written."""
    from tdalbpc.reports.export import write_plan

    if not plan.plan and (output.exists() or output.suffix.lower() != ".json"):
        remark(f"There is no plan, so {output} was not written.")
        return True
    try:
        write_plan(line, plan, output, undivided=undivided)
    except InputError as error:
        remark(f"error: {error}")
        return False
    remark(f"Wrote {output}.")
    return True
