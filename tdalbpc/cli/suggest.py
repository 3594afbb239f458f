"""`tdalbpc suggest`."""

from typing import TYPE_CHECKING, Annotated

import typer

from tdalbpc.cli.common import BackendOpt, FileArg, JsonOpt, ThreadsOpt, TimeLimitOpt
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.plan import Plan

if TYPE_CHECKING:
    from tdalbpc.studies.suggest import Suggestion


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    penalty: Annotated[str, typer.Option(metavar="TIME", help="The penalty on each new piece.")] = "1",
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    as_json: JsonOpt = False,
) -> None:
    """Find tasks that are worth making divisible, as `split` lines ready to paste."""
    from tdalbpc.cli.running import watching
    from tdalbpc.planfile import dumps
    from tdalbpc.solving.solve import check_time_limit
    from tdalbpc.studies.suggest import suggest, value

    check_time_limit(time_limit)
    line = reading.load(file)
    with watching() as watch:
        found = suggest(line, penalty, time_limit, backend=backend, threads=threads, **watch.hooks())
    before, after = (value(plan) if plan and plan.plan else None for plan in (found.before, found.after))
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
    }
    typer.echo(dumps(result) if as_json else "\n".join(_words(found, penalty)))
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


def _needs(plan: Plan) -> str:
    if not plan.plan:
        return "has no plan" if plan.status == "infeasible" else "got no plan in the time given"
    if plan.objective == "cycle":
        return f"needs a cycle of {plan.cycle} {plan.unit or ''}".rstrip()
    return f"needs {plan.stations} station{'s' * (plan.stations != 1)}"
