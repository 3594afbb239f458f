"""The options that say how FILE is read, which every command that takes a line shares."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.cli.common import NoSplitOpt, remark
from tdalbpc.line import Line

if TYPE_CHECKING:
    from tdalbpc.importers.table import TableOptions

Command = Callable[..., None]


def _option(flag: str, metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, **more)


@dataclass(frozen=True)
class Reading:
    cycle: Annotated[str | None, _option("--cycle", "TIME", "Set or override the cycle time.")] = None
    stations: Annotated[
        int | None,
        _option(
            "--stations", "N", "Seek the shortest cycle for this many stations; with --cycle, a cap.", min=1
        ),
    ] = None
    demand: Annotated[
        str | None, _option("--demand", "TEXT", 'The cycle time as a takt, such as "480 per 7.5h".')
    ] = None
    workers: Annotated[
        int | None,
        _option(
            "--workers", "N", "Seek the shortest cycle for this many workers; with --cycle, a cap.", min=1
        ),
    ] = None
    parallel: Annotated[
        int | None, _option("--parallel", "N", "Let any station have up to N workers.", min=1)
    ] = None
    absent: Annotated[
        list[str] | None,
        _option("--absent", "IDS", "Operators to leave out, such as w12,w15. May be repeated."),
    ] = None
    no_split: NoSplitOpt = False
    sheet: Annotated[str | None, _option("--sheet", "NAME", "In a workbook: the sheet with the tasks.")] = (
        None
    )
    id: Annotated[
        str | None, _option("--id", "COLUMN", "In a table: the ids, or 'row' to number the rows.")
    ] = None
    time: Annotated[
        str | None, _option("--time", "COLUMN", 'In a table: the task times, or a formula such as "=C*D".')
    ] = None
    after: Annotated[str | None, _option("--after", "COLUMN", "In a table: the predecessors, or 'none'.")] = (
        None
    )
    precedences: Annotated[
        str | None, _option("--precedences", "SHEET|FILE", "For a table: precedences kept apart from it.")
    ] = None
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "For a text table: its code page, such as cp1254.")
    ] = None
    in_order: Annotated[
        bool, typer.Option("--in-order", help="In a table: each task follows the one in the row above.")
    ] = False
    model: Annotated[
        list[str] | None,
        _option("--model", "COLUMN=VOLUME", "In a table: one product model's times. May be repeated."),
    ] = None
    attribute: Annotated[
        list[str] | None,
        _option("--attribute", "COLUMN[=NAME]", "In a table: a column to keep. May be repeated."),
    ] = None
    name_stations: Annotated[
        bool, typer.Option("--name-stations", help="In a table: declare the stations that its column names.")
    ] = False
    skills: Annotated[
        str | None, _option("--skills", "SHEET|FILE", "For a table: a skill matrix of the operators.")
    ] = None
    skills_are: Annotated[
        str | None,
        _option("--skills-are", "TEXT", 'What its cells mean: paces, times, or such as "1=none, 2=75%".'),
    ] = None

    def overrides(self) -> dict[str, Any]:
        """The options that stand for statements, as keywords of `load`."""
        return {name: getattr(self, name) for name in ("cycle", "stations", "demand", "workers", "parallel")}

    def table(self) -> "TableOptions":
        from tdalbpc.importers.table.options import TableOptions, attribute_names, model_volumes

        columns = (self.sheet, self.id, self.time, self.after, self.precedences, self.encoding, self.in_order)
        repeated = (model_volumes(self.model), attribute_names(self.attribute))
        return TableOptions(*columns, *repeated, self.name_stations, self.skills, self.skills_are)

    def load(self, file: Path, notify: Callable[[str], None] | None = remark) -> Line:
        from tdalbpc.importers import load

        line = load(file, split=not self.no_split, table=self.table(), notify=notify, **self.overrides())
        return line.without(_absent_ids(line, self.absent)) if self.absent else line

    def inputs(self, *files: Path | None) -> list[Path]:
        """All that the command reads, and so must not write."""
        book = (self.skills or "").rpartition("#")[0]
        return [Path(path) for path in (*files, self.precedences, self.skills, book) if path]


def _absent_ids(line: Line, texts: list[str]) -> list[str]:
    """Commas separate ids, unless the whole text is one."""
    known = {operator.id for operator in (*line.operators, *line.absent)}
    ids = (id for text in texts for id in ([text] if text in known else map(str.strip, text.split(","))))
    return list(filter(None, ids))


def reads_line(*without: str) -> Callable[[Command], Command]:
    """Give a command the fields of `Reading` as options. It gets them as its first argument."""
    shared = [field for field in fields(Reading) if field.name not in without]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**options: Any) -> None:
            command(Reading(**{field.name: options.pop(field.name) for field in shared}), **options)

        _, *own = inspect.signature(command).parameters.values()
        added = (
            inspect.Parameter(f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type)
            for f in shared
        )
        run.__dict__["__signature__"] = inspect.Signature([*own, *added])
        return run

    return decorate
