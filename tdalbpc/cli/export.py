"""`tdalbpc export`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import FileArg, remark
from tdalbpc.cli.hints import line_before
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.files import check_output


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="LINE.xlsx", help="The workbook to write.")
    ],
    plan_file: Annotated[
        Path | None, typer.Argument(metavar="[PLAN.json]", help="Adds each task's station, and a chart.")
    ] = None,
) -> None:
    """Write a line as a workbook to edit, which `import` reads back."""
    from tdalbpc.exporting import export
    from tdalbpc.planfile import read_plan

    check_output(output, reading.inputs(file, plan_file))
    line = line_before(plan_file, file, reading, "export")
    export(line, output, read_plan(plan_file) if plan_file else None)
    remark(f"Wrote {output}")
