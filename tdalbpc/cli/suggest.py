"""`tdalbpc suggest`."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from tdalbpc.cli.common import BackendOpt, FileArg, JsonOpt, ThreadsOpt, TimeLimitOpt, showing_progress
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.line import Line
from tdalbpc.plan import Plan, objective_value

if TYPE_CHECKING:
    from tdalbpc.studies.suggest import Suggestion

TASKS_NAMED = 5  # in one remark


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    penalty: Annotated[
        str,
        typer.Option(metavar="TIME", help="The penalty on each new piece, unless its task declares more."),
    ] = "1",
    within: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Keep a task's new pieces within N stations.")
    ] = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    as_json: JsonOpt = False,
) -> None:
    """Find tasks that are worth dividing. Prints `split` lines, ready to paste."""
    from tdalbpc.planfile import dumps
    from tdalbpc.studies.suggest import suggest

    declared = replace(reading, no_split=False).load(file)
    line = declared.undivided() if reading.no_split else declared
    with showing_progress() as progress_line:
        found = suggest(
            line,
            penalty,
            within=within,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            **progress_line.hooks(),
        )
    before, after = (
        objective_value(plan) if plan and plan.plan else None for plan in (found.before, found.after)
    )
    higher = _higher_penalties(declared, penalty)
    kept = {} if reading.no_split else higher
    undercut = {
        task: cost for task, cost in higher.items() if found.splits and cost > (found.least_penalty or 0)
    }
    result = {
        "objective": found.before.objective,
        "penalty": penalty,
        "before": before,
        "before_status": found.before.status,
        "before_bound": found.before.lower_bound,
        "after": after,
        "splits": found.splits,
        "proved_none": bool(found.ruled_out),
        "proof_covers": found.ruled_out,
        "kept_penalties": kept,
        "undercut_penalties": undercut,
        "within": within,
        "passed_over": found.passed_over,
        "confined": found.confined,
    }
    text = [*_words(found, penalty), *_penalty_remarks(found, kept, undercut)]
    if found.passed_over:
        text.append(
            f"# Not tried, because a model has a time of its own for them: {_first(found.passed_over)}."
        )
    if found.confined:
        text.append(f"# Not tried, because at most one station can take them: {_first(found.confined)}.")
    typer.echo(dumps(result) if as_json else "\n".join(text))
    raise typer.Exit(3 if found.before.status == "unknown" else 0)


def _words(found: "Suggestion", penalty: str) -> list[str]:
    """Comments and statements, so that all of it can be pasted into the spec."""
    before = found.before
    lines = [f"# As it is, the line {_needs(before)}."]
    if before.status == "feasible":
        lines.append(
            f"# That is not proved to be the best (the bound is {before.lower_bound}): give it more time."
        )
    if found.after:
        return [*lines, f"# With these, it {_needs(found.after)}, by a verified plan:", *found.splits]
    if found.ruled_out:
        return [
            *lines,
            f"# Proved: at a penalty of {penalty} a piece, there is no saving from {found.ruled_out}.",
        ]
    return [*lines, "# Found no saving, which is not a proof that there is none."]


def _higher_penalties(line: Line, penalty: str) -> dict[str, Decimal]:
    """The declared penalty of each task for which it is above `penalty`."""
    from tdalbpc.studies.suggest import declared_penalty
    from tdalbpc.syntax.retime import to_ticks

    line, cost = to_ticks(line, penalty, "the penalty")
    declared = {task.id: declared_penalty(task) for task in line.tasks}
    return {task: line.in_unit(ticks) for task, ticks in declared.items() if ticks > cost}


def _penalty_remarks(
    found: "Suggestion", kept: dict[str, Decimal], undercut: dict[str, Decimal]
) -> list[str]:
    lines = []
    if kept and found.before.status != "unknown":
        lines.append(
            f"# New pieces of these tasks keep the higher penalty that the spec declares: {_listed(kept)}."
        )
    if undercut:
        lines += [
            f"# The saving assumes a penalty of {found.least_penalty:f}, below what the spec declares for "
            f"{_listed(undercut)}.",
            f"# To see whether it needs so low a penalty, try --penalty {max(undercut.values()):f}.",
        ]
    return lines


def _listed(penalties: dict[str, Decimal]) -> str:
    return _first([f"{task} ({cost:f})" for task, cost in penalties.items()])


def _first(tasks: Sequence[str]) -> str:
    from tdalbpc.reports.words import printable

    others = len(tasks[TASKS_NAMED:])
    return printable(", ".join(tasks[:TASKS_NAMED])) + (f" and {others} more" if others else "")


def _needs(plan: Plan) -> str:
    from tdalbpc.reports.words import counted

    if not plan.plan:
        return "has no plan" if plan.status == "infeasible" else "got no plan in the time given"
    if plan.objective == "cycle":
        return f"needs a cycle of {plan.cycle} {plan.unit or ''}".rstrip()
    return f"needs {counted(plan.workers, 'worker') if plan.workers else counted(len(plan.plan), 'station')}"
