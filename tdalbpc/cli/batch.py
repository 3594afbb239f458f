"""`tdalbpc batch`."""

import json
from collections import Counter
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer

from tdalbpc.cli.common import JobsOpt, NoSplitOpt, SchedulerOpt, TimeLimitOpt, remark
from tdalbpc.files import check_output

FAILURES_SHOWN = 10


def command(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, or folders of lines.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The results, a JSON object a line.")],
    backend: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    delta: Annotated[
        list[str] | None, typer.Option(help="As in `divide`, or `none`. May be repeated.")
    ] = None,
    cycle: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    no_split: NoSplitOpt = False,
    time_limit: TimeLimitOpt = 60.0,
    jobs: JobsOpt = None,
    scheduler: SchedulerOpt = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any run failed.")] = False,
) -> None:
    """Solve every file under every combination of options. Run again, it does only what is missing."""
    from tdalbpc.backends import get_backend
    from tdalbpc.cli.running import INTERRUPTED, counting
    from tdalbpc.studies import batch, results
    from tdalbpc.studies.pool import open_pool

    for name in set(backend or ()) - {"auto"} if not scheduler else ():
        get_backend(name)  # a missing solver is one error, not a row for every file
    fixed = {"split": not no_split, "time_limit": time_limit}
    choices = [
        {"backend": name, "delta": None if factor == "none" else factor, "cycle": time or None, **fixed}
        for name, factor, time in product(backend or ["auto"], delta or ["none"], cycle or [""])
    ]
    for options in choices:
        batch.check_options(options)
    runs = batch.runs(paths, choices, remark)
    check_output(output, {run.file for run in runs})
    with results.locked(output):
        done = results.resume(output, runs)
        missing = [index for index in range(len(runs)) if index not in done]
        with (
            counting(len(missing)) as advance,
            open_pool(jobs, scheduler, remark) as pool,
            output.open("a", encoding="utf-8", newline="") as stream,
        ):
            for at, result in pool(batch.execute, [runs[index] for index in missing]):
                lost = isinstance(result, Exception)
                row = runs[missing[at]].error_row(0, str(result), bad_input=False) if lost else result
                stream.write(row)
                stream.flush()
                done[missing[at]] = json.loads(row)
                advance(1)
    statuses = Counter(row["status"] for row in done.values())
    summary = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    typer.echo(f"{len(done)} runs in {output} ({len(runs) - len(missing)} done before): {summary or 'none'}.")
    _show_failures([row for _, row in sorted(done.items()) if row["status"] == "error"], output)
    if len(done) < len(runs):
        remark(f"Stopped with {len(runs) - len(done)} to go: the same command does the rest.")
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(1 if strict and statuses["error"] else 0)


def _show_failures(rows: list[dict[str, Any]], output: Path) -> None:
    """A line for each cause. A broken file fails under every choice of options, and is named once."""
    causes = Counter(map(_cause, rows))
    for cause, count in list(causes.items())[:FAILURES_SHOWN]:
        remark(f"failed: {cause}" + (f" ({count} runs)" if count > 1 else ""))
    if len(causes) > FAILURES_SHOWN:
        remark(f"And {len(causes) - FAILURES_SHOWN} more: see the key `error` in {output}.")


def _cause(row: dict[str, Any]) -> str:
    from tdalbpc.reports.words import counted, printable

    first, *others = str(row.get("error", "")).split("\n")
    cause = first if row["file"] in first else f"{row['file']}: {first}"
    return printable(cause) + (f" (and {counted(len(others), 'more line')})" if others else "")
