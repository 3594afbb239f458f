"""`tdalbpc sweep`."""

from typing import Annotated

import typer

from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    JobsOpt,
    JsonOpt,
    OutputOpt,
    SchedulerOpt,
    TimeLimitOpt,
    remark,
    write_text,
)
from tdalbpc.errors import InputError
from tdalbpc.files import check_output


def command(
    file: FileArg,
    cycle: Annotated[str | None, typer.Option(metavar="A..B", help="The cycle times to try.")] = None,
    stations: Annotated[str | None, typer.Option(metavar="A..B", help="The station counts to try.")] = None,
    step: Annotated[str, typer.Option(help="The distance between points.")] = "1",
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 10.0,
    as_json: JsonOpt = False,
    output: OutputOpt = None,
    jobs: JobsOpt = None,
    scheduler: SchedulerOpt = None,
) -> None:
    """Trade cycle time against stations, with and without division. The time limit is per solve."""
    from tdalbpc.importers import load
    from tdalbpc.planfile import dumps
    from tdalbpc.studies import sweep, sweep_view
    from tdalbpc.studies.pool import open_pool

    if bool(cycle) == bool(stations):
        raise InputError("give either --cycle A..B or --stations A..B")
    if output:
        check_output(output, [file])
        if output.suffix.lower() not in (".json", ".csv", ".html"):
            raise InputError(f"cannot write {output}: a sweep is saved as .json, .csv or .html")
    first, last = sweep.span(cycle or stations or "")
    if cycle:
        lines = sweep.cycle_lines(load(file, cycle=first, notify=remark), first, last, step)
    else:
        lines = sweep.station_lines(load(file, stations=1, notify=remark), first, last, step)
    with open_pool(jobs, scheduler) as pool:
        table = sweep_view.rows(lines, sweep.sweep(lines, pool, backend=backend, time_limit=time_limit))
    text, cells = dumps(table, indent=2) + "\n", sweep_view.cells(table)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    shown = ("  ".join(map(str.rjust, row, widths)).rstrip() + "\n" for row in cells)
    write_text(text if as_json else shown, None)
    if output:
        page = sweep_view.as_html(lines[0].name or file.stem, table)
        write_text(
            {".json": text, ".csv": sweep_view.as_csv(table), ".html": page}[output.suffix.lower()], output
        )
