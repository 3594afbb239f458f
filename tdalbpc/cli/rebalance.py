"""`tdalbpc rebalance`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.answer import EXIT_CODES, ColourByOpt, check_colour_by, checked_outputs, save_all
from tdalbpc.cli.common import (
    FileArg,
    JsonOpt,
    MemoryLimitOpt,
    PlanOutputsOpt,
    SeedOpt,
    ThreadsOpt,
    TimeLimitOpt,
    deadline_in,
    in_bytes,
    showing_progress,
    write_text,
)
from tdalbpc.cli.hints import line_before
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN.json", help="Today's plan, which may break any rule.")
    ],
    heads: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Choose the fewest moves within N stations, or N workers."),
    ] = None,
    max_moves: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Choose the best plan within N moves.")
    ] = None,
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    seed: SeedOpt = 0,
    memory_limit: MemoryLimitOpt = "2GB",
    as_json: JsonOpt = False,
    outputs: PlanOutputsOpt = None,
    colour_by: ColourByOpt = None,
) -> None:
    """Mend or improve today's plan in few moves, and show the choices. Ctrl-C gives the best so far."""
    deadline = deadline_in(time_limit)
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.reports.restate import with_own_numbers
    from tdalbpc.solving.rebalance import rebalance

    outputs = checked_outputs(outputs, reading.inputs(file), old_plan=plan_file)
    line, today = line_before(plan_file, file, reading, "rebalance"), read_plan(plan_file)
    if not today.plan:
        raise InputError(f"{plan_file} has no stations to start from: its status is {today.status}")
    check_colour_by(line, colour_by, outputs)
    with showing_progress() as progress_line:
        found = rebalance(
            line,
            with_own_numbers(today),
            heads=heads,
            max_moves=max_moves,
            time_limit=max(deadline - time.monotonic(), 0),
            threads=threads,
            seed=seed,
            memory_limit=in_bytes(memory_limit),
            **progress_line.hooks(),
        )
    # Print first, so that a file that cannot be written does not lose the plan.
    if as_json:
        write_text(dumps(found.to_dict(), indent=2) + "\n", None)
    else:
        from tdalbpc.reports.terminal import print_rebalancing

        print_rebalancing(line, found)
    saved = save_all(line, found, outputs, {"colour_by": colour_by})
    raise typer.Exit(EXIT_CODES[found.plan.status] if saved else InputError.exit_code)
