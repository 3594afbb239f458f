"""The arguments and the output that several commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.files import StrPath, atomic_write

FileArg = Annotated[Path, typer.Argument(metavar="FILE", help="The line: .tda, .alb, .IN2 or a task table.")]
NoSplitOpt = Annotated[bool, typer.Option("--no-split", help="Ignore the ways to divide tasks.")]
JsonOpt = Annotated[bool, typer.Option("--json", help="Print JSON.")]
OutputOpt = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")]
OutputsOpt = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write to this file. May be repeated."),
]
PlanOutputsOpt = Annotated[
    list[Path] | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Save as .json, .csv, .xlsx, .html or .svg. May be repeated."
    ),
]
BackendOpt = Annotated[
    str, typer.Option("--backend", metavar="NAME", help="The solver; see `tdalbpc backends`.")
]
TimeLimitOpt = Annotated[
    float, typer.Option("--time-limit", min=0, metavar="SECONDS", help="Wall-clock limit.")
]
ThreadsOpt = Annotated[
    int | None, typer.Option("--threads", min=1, metavar="N", help="Default: the machine's cores.")
]
JobsOpt = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Solves at a time. Default: the cores.")
]
SchedulerOpt = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on Dask.")]
FormulationOpt = Annotated[str, typer.Option("--formulation", metavar="tight|paper", help="The model.")]
NoPresolveOpt = Annotated[
    bool, typer.Option("--no-presolve", help="Start with no plan and the simple bound.")
]
FromOpt = Annotated[
    Path | None, typer.Option("--from", metavar="PLAN.json", help="Move the fewest tasks from this plan.")
]
MaxMovesOpt = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="With --from: move at most this many tasks.")
]
WorkLimitOpt = Annotated[
    float | None,
    typer.Option(
        min=0, metavar="N", help="Search for about N seconds of one core, the same way on every run."
    ),
]


class Then(StrEnum):
    penalty = "penalty"
    smooth = "smooth"
    none = "none"


ThenOpt = Annotated[
    list[Then] | None,
    typer.Option(
        metavar="penalty|smooth|none",
        help="A further objective, at the best count. Repeat it in order of priority.",
    ),
]


def goals(then: list[Then] | None) -> list[str] | None:
    return [goal.value for goal in then] if then else None


def remark(message: str) -> None:
    """Tell the user something that is not the command's result."""
    typer.echo(message, err=True)


@contextmanager
def showing_count() -> Iterator[Callable[[int, int], None]]:
    """The `progress` of a sweep or a batch. The bar opens at the first call, which tells its length."""
    from tdalbpc.cli.running import counting  # which imports this module

    advance, shown = None, 0

    def progress(done: int, total: int) -> None:
        nonlocal advance, shown
        advance = advance or stack.enter_context(counting(total))
        advance(done - shown)
        shown = done

    with closing(ExitStack()) as stack:  # so that the bar does not swallow a Ctrl-C and leave no result
        yield progress


def write_text(text: str | Iterable[str], output: Path | None, inputs: Iterable[StrPath] = ()) -> None:
    chunks = [text] if isinstance(text, str) else text
    if output is None or str(output) == "-":
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    else:
        with atomic_write(output, inputs=inputs) as stream:
            stream.writelines(chunks)
