"""`tdalbpc batch`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.cli.common import (
    INTERRUPTED,
    LEVEL_FLAGS,
    JobsOpt,
    NoPresolveOpt,
    SchedulerOpt,
    TimeLimitOpt,
    remark,
    showing_count,
)
from tdalbpc.cli.reading import Reading, reads_line

if TYPE_CHECKING:
    from tdalbpc.studies.batch import BatchRun

CAUSES_SHOWN = 10


def _repeated(metavar: str, text: str = "As in `solve`.", flags: tuple[str, ...] = ()) -> Any:
    return typer.Option(*flags, metavar=metavar, help=f"{text} May be repeated.")


@reads_line("cycle", "stations", "demand", "workers", "parallel", "absent")
def command(
    reading: Reading,
    output: Annotated[Path, typer.Option("--output", "-o", help="The results, a JSON object a line.")],
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, or folders of lines.")
    ] = None,
    manifest: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="A table of files, each with its own options.")
    ] = None,
    summary: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Also write a row a run as CSV.")
    ] = None,
    backend: Annotated[list[str] | None, _repeated("NAME")] = None,
    delta: Annotated[list[str] | None, _repeated("FACTOR", "As in `divide`, or `none`.")] = None,
    cycle: Annotated[list[str] | None, _repeated("TIME")] = None,
    stations: Annotated[list[int] | None, _repeated("N")] = None,
    demand: Annotated[list[str] | None, _repeated("TEXT")] = None,
    workers: Annotated[list[int] | None, _repeated("N")] = None,
    parallel: Annotated[list[int] | None, _repeated("N")] = None,
    absent: Annotated[list[str] | None, _repeated("IDS", "Operators to leave out, such as w12,w15.")] = None,
    seed: Annotated[list[int] | None, _repeated("N")] = None,
    formulation: Annotated[list[str] | None, _repeated("tight|paper")] = None,
    optimise: Annotated[list[int] | None, _repeated("0|1|2", flags=LEVEL_FLAGS)] = None,
    no_presolve: NoPresolveOpt = False,
    time_limit: TimeLimitOpt = 60.0,
    jobs: JobsOpt = None,
    scheduler: SchedulerOpt = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any run failed.")] = False,
) -> None:
    """Solve every file under every combination of options. Run again, it does only what is missing."""
    from tdalbpc.problem.job import machine_cores
    from tdalbpc.studies.batch import batch

    options: dict[str, Any] = {"backend": backend, "delta": delta, "seed": seed, "formulation": formulation}
    options |= {
        "cycle": cycle,
        "stations": stations,
        "demand": demand,
        "workers": workers,
        "parallel": parallel,
        "absent": absent,
        "optimise": optimise,
    }
    options |= {"split": not reading.no_split, "presolve": not no_presolve, "time_limit": time_limit}
    with showing_count() as progress:
        result = batch(
            paths or [],
            output,
            manifest=manifest,
            summary=summary,
            jobs=jobs or machine_cores(),
            scheduler=scheduler,
            notify=remark,
            progress=progress,
            table=reading.table(),
            **options,
        )
    statuses = Counter(run.status for run in result.runs)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    typer.echo(f"{len(result.runs)} runs in {output} ({result.done_before} done before): {counts or 'none'}.")
    _show("warning", [_cause(run, text) for run in result.runs for text in run.warnings], "warnings", output)
    _show("failed", [_cause(run, run.error) for run in result.runs if run.error is not None], "error", output)
    if summary:
        remark(f"Wrote {summary}.")
    if result.remaining:
        remark(f"Stopped with {result.remaining} to go: the same command does the rest.")
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(1 if strict and statuses["error"] else 0)


def _show(label: str, causes: list[str], key: str, output: Path) -> None:
    """A line for each cause. A broken file fails under every choice of options, and is named once."""
    counts = Counter(causes)
    for cause, count in list(counts.items())[:CAUSES_SHOWN]:
        remark(f"{label}: {cause}" + (f" ({count} runs)" if count > 1 else ""))
    if len(counts) > CAUSES_SHOWN:
        remark(f"And {len(counts) - CAUSES_SHOWN} more: see the key `{key}` in {output}.")


def _cause(run: "BatchRun", message: str) -> str:
    from tdalbpc.reports.words import counted, printable

    first, *others = message.split("\n")
    cause = first if run.file in first else f"{run.file}: {first}"
    return printable(cause) + (f" (and {counted(len(others), 'more line')})" if others else "")
