"""`tdalbpc divide`"""

from typing import TYPE_CHECKING, Annotated, cast

import typer

from tdalbpc.cli.common import CycleOpt, FileArg, NoSplitOpt, OutputOpt, StationsOpt, remark, write_text

if TYPE_CHECKING:
    from tdalbpc.divide import Reading


def command(
    file: FileArg,
    delta: Annotated[
        str, typer.Option(metavar="FACTOR", help="Tasks above this many times the median get three pieces.")
    ],
    penalty: Annotated[str, typer.Option(metavar="TIME", help="The extra time of each piece.")] = "1",
    reading: Annotated[
        str,
        typer.Option(
            metavar="table|text", help="`text` swaps two and three pieces, as the paper's text does."
        ),
    ] = "table",
    cycle: CycleOpt = None,
    stations: StationsOpt = None,
    no_split: NoSplitOpt = False,
    output: OutputOpt = None,
) -> None:
    """Write the line as a spec in which every task longer than the median is divisible."""
    from tdalbpc.divide import divide
    from tdalbpc.importers import load
    from tdalbpc.syntax.write import dumps

    line = load(file, cycle=cycle, stations=stations, split=not no_split)
    divided = divide(line, delta, penalty, reading=cast("Reading", reading))
    write_text(dumps(divided), output, [file])
    remark(f"{sum(bool(task.splits) for task in divided.tasks)} of {len(line.tasks)} tasks are divisible")
