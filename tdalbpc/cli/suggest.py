"""`tdalbpc suggest`."""

from typing import Annotated

import typer

from tdalbpc.cli.common import CycleOpt, FileArg, JsonOpt, StationsOpt, ThreadsOpt, TimeLimitOpt


def command(
    file: FileArg,
    penalty: Annotated[str, typer.Option(metavar="TIME", help="The penalty on each new piece.")] = "1",
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    as_json: JsonOpt = False,
) -> None:
    """Find tasks that are worth making divisible, as `split` lines ready to paste."""
    from tdalbpc.cli.running import watching
    from tdalbpc.importers import load
    from tdalbpc.planfile import dumps
    from tdalbpc.studies.suggest import suggest, value

    line = load(file, cycle=cycle, stations=stations)
    with watching() as watch:
        found = suggest(
            line,
            penalty,
            time_limit,
            threads=threads,
            stop=watch.stop,
            notify=watch.notify,
            progress=watch.progress,
        )
    before, after = (value(plan) if plan and plan.plan else None for plan in (found.before, found.after))
    goal = found.before.objective
    now = f"{before or 'no plan'} ({found.before.status})"
    if as_json:
        result = {"objective": goal, "before": before, "before_status": found.before.status, "after": after}
        typer.echo(dumps({**result, "splits": found.splits, "proved_none": found.proved_none}))
    elif found.splits:
        typer.echo("\n".join([f"# {goal}: {now} as it is, {after} (verified) with these:", *found.splits]))
    elif found.proved_none:
        typer.echo(f"# {goal}: {now}. Proved: at a penalty of {penalty}, no cuts in two do better.")
        typer.echo("# That covers cuts at sixteenths of each task's time, rounded to the spec's precision.")
    else:
        typer.echo(f"# {goal}: {now}. Found no saving in the time given, which is not a proof.")
    raise typer.Exit(3 if found.before.status == "unknown" else 0)
