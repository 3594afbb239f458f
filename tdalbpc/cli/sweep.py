"""`tdalbpc sweep`."""

from dataclasses import replace
from typing import Annotated, Any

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
    showing_count,
    write_text,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output


@reads_line("cycle", "stations", "demand", "workers")
def command(
    reading: Reading,
    file: FileArg,
    cycle: Annotated[str | None, typer.Option(metavar="A..B", help="The cycle times to try.")] = None,
    stations: Annotated[str | None, typer.Option(metavar="A..B", help="The station counts to try.")] = None,
    workers: Annotated[str | None, typer.Option(metavar="A..B", help="The head counts to try.")] = None,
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
    """Trade cycle time against head count, with and without division. The time limit is per solve."""
    from tdalbpc.problem.job import machine_cores
    from tdalbpc.studies import sweep_result
    from tdalbpc.studies.sweep import sweep

    texts = {"cycle": cycle, "stations": stations, "workers": workers}
    spans: dict[str, Any] = {name: _span(text) for name, text in texts.items() if text}
    if len(spans) != 1:
        raise InputError("give one of --cycle A..B, --stations A..B and --workers A..B")
    for output in outputs or ():
        check_output(output, reading.inputs(file))
        if output.suffix.lower() not in sweep_result.FORMATS:
            raise InputError(f"cannot write {output}: a sweep is saved as .json, .csv or .html")
    # A table, or a spec with no cycle time, can be read only with some point of the sweep.
    first: dict[str, Any] = {name: span[0] if name == "cycle" else 1 for name, span in spans.items()}
    line = replace(reading, **first).load(file)
    with showing_count() as progress:
        result = sweep(
            replace(line, name=line.name or file.stem),
            **spans,
            step=step,
            backend=backend,
            time_limit=time_limit,
            jobs=jobs or machine_cores(),
            scheduler=scheduler,
            notify=remark,
            progress=progress,
        )
    write_text((sweep_result.as_json if as_json else sweep_result.as_text)(result), None)
    if not result.complete:
        remark("Stopped early: these are the plans and bounds so far.")
    for output in outputs or ():
        write_text(sweep_result.FORMATS[output.suffix.lower()](result), output)
        remark(f"Wrote {output}.")


def _span(text: str) -> tuple[str, str]:
    first, dots, last = text.partition("..")
    if not (first and dots and last):
        raise InputError(f"{text!r} is not a range: write it as 40..60")
    return first, last
