"""`tdalbpc sweep`."""

from dataclasses import replace
from typing import Annotated

import typer

from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    JobsOpt,
    JsonOpt,
    OutputsOpt,
    SchedulerOpt,
    TimeLimitOpt,
    remark,
    write_text,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output


@reads_line("cycle", "stations", "demand")
def command(
    reading: Reading,
    file: FileArg,
    cycle: Annotated[str | None, typer.Option(metavar="A..B", help="The cycle times to try.")] = None,
    stations: Annotated[str | None, typer.Option(metavar="A..B", help="The station counts to try.")] = None,
    step: Annotated[
        str | None, typer.Option(help="The distance between points. Default: 1, or as fine as A and B.")
    ] = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 10.0,
    as_json: JsonOpt = False,
    outputs: OutputsOpt = None,
    jobs: JobsOpt = None,
    scheduler: SchedulerOpt = None,
) -> None:
    """Trade cycle time against stations, with and without division. The time limit is per solve."""
    from tdalbpc.cli.running import counting
    from tdalbpc.solving.solve import check_time_limit
    from tdalbpc.studies import sweep, sweep_view
    from tdalbpc.studies.pool import open_pool

    if bool(cycle) == bool(stations):
        raise InputError("give either --cycle A..B or --stations A..B")
    for output in outputs or ():
        check_output(output, reading.inputs(file))
        if output.suffix.lower() not in sweep_view.FORMATS:
            raise InputError(f"cannot write {output}: a sweep is saved as .json, .csv or .html")
    check_time_limit(time_limit)
    first, last = sweep.span(cycle or stations or "")
    if cycle:
        lines = sweep.cycle_lines(replace(reading, cycle=first).load(file), first, last, step)
    else:
        lines = sweep.station_lines(replace(reading, stations=1).load(file), first, last, step)
    study, finished = sweep.Sweep(lines), False
    with counting(len(lines) * len(study.series)) as advance, open_pool(jobs, scheduler, remark) as pool:
        for points in study.run(pool, "search" if backend == "auto" else backend, time_limit):
            advance(points)
        finished = True
    table, name = sweep_view.rows(study), lines[0].name or file.stem
    write_text((sweep_view.as_json if as_json else sweep_view.as_text)(name, table), None)
    if not finished:
        remark("Stopped early: these are the plans and bounds so far.")
    for output in outputs or ():
        write_text(sweep_view.FORMATS[output.suffix.lower()](name, table), output)
        remark(f"Wrote {output}.")
