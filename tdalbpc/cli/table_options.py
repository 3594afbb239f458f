"""The options of every command that can read a task table."""

from typing import Annotated

import typer

SheetOpt = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="In a workbook: the sheet with the tasks.")
]
IdOpt = Annotated[
    str | None, typer.Option("--id", metavar="COLUMN", help="In a table: the ids, by header or letter.")
]
TimeOpt = Annotated[str | None, typer.Option("--time", metavar="COLUMN", help="In a table: the task times.")]
AfterOpt = Annotated[
    str | None, typer.Option("--after", metavar="COLUMN", help="In a table: the predecessors, or 'none'.")
]
PrecedencesOpt = Annotated[
    str | None,
    typer.Option("--precedences", metavar="SHEET|FILE", help="For a table: precedences kept apart from it."),
]
DemandOpt = Annotated[
    str | None,
    typer.Option("--demand", metavar="TEXT", help='The cycle time as a takt, such as "480 per 7.5h".'),
]
EncodingOpt = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="For a text table: its code page, such as cp1254."),
]
