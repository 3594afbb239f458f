"""`tdalbpc divide`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from tdalbpc.cli.common import FileArg, OutputsOpt, remark, write_text
from tdalbpc.cli.reading import Reading, reads_line

if TYPE_CHECKING:
    from tdalbpc.studies.divide import Reading as Rule


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    delta: Annotated[
        str, typer.Option(metavar="FACTOR", help="Tasks above this many times the median get three pieces.")
    ],
    penalty: Annotated[str, typer.Option(metavar="TIME", help="The extra time of each piece.")] = "1",
    rule: Annotated[
        str,
        typer.Option(
            "--reading",
            metavar="table|text",
            help="`text` swaps two and three pieces, as the paper's text does.",
        ),
    ] = "table",
    outputs: OutputsOpt = None,
) -> None:
    """Make every task longer than the median divisible. Writes the line as a spec."""
    from tdalbpc.studies.divide import divide
    from tdalbpc.syntax.write import dumps

    line = reading.load(file)
    divided = divide(line, delta, penalty, reading=cast("Rule", rule))
    for output in outputs or [Path("-")]:
        write_text(dumps(divided), output, reading.inputs(file))
    remark(f"{sum(bool(task.splits) for task in divided.tasks)} of {len(line.tasks)} tasks are divisible")
