"""Shows and saves the plan that `solve` or `decode` has reached."""

import threading
from pathlib import Path

import typer

from tdalbpc.cli.common import remark, write_text
from tdalbpc.files import check_output
from tdalbpc.line import Line
from tdalbpc.plan import Plan

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}


def check_plan_output(output: Path | None, inputs: list[Path]) -> None:
    if output:
        from tdalbpc.report.export import check_suffix

        check_output(output, inputs)
        check_suffix(output)


def comparison_seconds(line: Line, output: Path | None, time_limit: float) -> float:
    """The time to keep for the undivided line, when a page is to say what dividing saved."""
    return time_limit / 5 if output and output.suffix.lower() == ".html" and line.divisible else 0


def undivided_plan(
    line: Line, plan: Plan, seconds: float, threads: int | None, stop: threading.Event
) -> Plan | None:
    from tdalbpc.solving.solve import solve

    if not seconds or sum(len(station.tasks) for station in plan.plan) <= len(line.tasks):
        return None
    return solve(line.undivided(), time_limit=seconds, threads=threads, stop=stop, explain=False)


def answer(line: Line, plan: Plan, as_json: bool, output: Path | None, undivided: Plan | None = None) -> None:
    """Print first, so that a file that cannot be written does not lose the plan."""
    if as_json:
        from tdalbpc.planfile import plan_to_json

        write_text(plan_to_json(plan), None)
    else:
        from tdalbpc.report.terminal import print_plan

        print_plan(line, plan)
    if output and not plan.plan and (output.exists() or output.suffix.lower() != ".json"):
        remark(f"There is no plan, so {output} was not written.")
    elif output:
        from tdalbpc.report.export import write_plan

        write_plan(line, plan, output, undivided=undivided)
        remark(f"Wrote {output}.")
    raise typer.Exit(EXIT_CODES[plan.status])
