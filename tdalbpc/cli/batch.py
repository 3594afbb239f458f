"""`tdalbpc batch`."""

import json
import sys
from collections import Counter
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import JobsOpt, NoSplitOpt, SchedulerOpt, TimeLimitOpt
from tdalbpc.files import check_output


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
) -> None:
    """Solve every file under every combination of options. Run again, it does only what is missing."""
    from tdalbpc.backends import get_backend
    from tdalbpc.studies import batch
    from tdalbpc.studies.pool import open_pool

    check_output(output, paths)
    for name in set(backend or ()) - {"auto"} if not scheduler else ():
        get_backend(name)  # a missing solver is one error, not a row for every file
    fixed = {"split": not no_split, "time_limit": time_limit}
    choices = [
        {"backend": name, "delta": None if factor == "none" else factor, "cycle": time or None, **fixed}
        for name, factor, time in product(backend or ["auto"], delta or ["none"], cycle or [""])
    ]
    runs, done = batch.runs(paths, choices), batch.resume(output)
    missing = [run for run in runs if (run.file, run.key) not in done]
    with (
        open_pool(jobs, scheduler) as pool,
        output.open("a", encoding="utf-8", newline="") as stream,
        typer.progressbar(length=len(missing), label="Solving", show_pos=True, file=sys.stderr) as bar,
    ):
        for index, row in pool(batch.execute, missing):
            stream.write(row)
            stream.flush()
            done[missing[index].file, missing[index].key] = json.loads(row)["status"]
            bar.update(1)
    counts = Counter(done[run.file, run.key] for run in runs)
    summary = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    typer.echo(f"{len(runs)} runs in {output} ({len(runs) - len(missing)} done before): {summary}.")
