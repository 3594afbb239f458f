"""From sheets to a spec, with an account of how the table was read."""

import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from tdalbpc.errors import InputError
from tdalbpc.importers.table.book import named_arcs
from tdalbpc.importers.table.cells.current import CurrentStations, current_stations
from tdalbpc.importers.table.cells.statements import Translation
from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.doubts import AmbiguityError, Clarification
from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.exported import Exported, exported_sheets
from tdalbpc.importers.table.finding.arcs import Arcs
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.review.misreadings import warn_of_misreadings
from tdalbpc.importers.table.review.summary import explained, summary
from tdalbpc.importers.table.sheet import Sheet, filled, letter
from tdalbpc.importers.table.stages import translate
from tdalbpc.importers.table.words import is_pace
from tdalbpc.line import DeclaredStation, Line
from tdalbpc.problem import Placement
from tdalbpc.syntax.names import name
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.statements import Demand, Setting
from tdalbpc.syntax.times import ONE, show
from tdalbpc.syntax.write import dumps, write

FORMULA_COMMENT = "# Formula for the times"
_MOST_TOTALLED = 100_000  # rows, over all the answers to a question: each answer reads the table again


@dataclass(frozen=True)
class TableImport:
    """`spec` is .tda text, and `summary` says which sheet, rows and columns went into it."""

    line: Line
    spec: str
    summary: str
    translation: Translation
    has_precedences: bool  # whether the table says which they are, even if there are none
    named: CurrentStations | None = None  # the column from which the line's declared stations come

    @property
    def table(self) -> Table:
        return self.translation.table

    @property
    def columns(self) -> Columns:
        return self.translation.columns

    @property
    def is_exported(self) -> bool:
        return isinstance(self.translation, Exported)

    @property
    def rules(self) -> list[str]:
        """The statements that an exported workbook has beside its tasks."""
        return list(self.translation.texts.values()) if isinstance(self.translation, Exported) else []

    @cached_property
    def rows(self) -> dict[str, int]:
        """Of each task, counted from 0."""
        return self.translation.task_rows()

    @cached_property
    def placed(self) -> tuple[list[Placement], dict[int, str]]:
        """Where each task is done today, and the ids of those stations, if the line declares them.

        Faults in that column matter only to those who ask for it.
        """
        line = self.line
        if isinstance(self.translation, Exported) and not self.named:
            return self.translation.placements(line)
        stations = self.named or current_stations(self.table, self.rows)
        numbers = {} if not stations else stations.numbers_of_named() if self.named else stations.numbers()
        tasks = ((line.index[id], station) for id, station in numbers.items())
        ids = {number: station.id for number, station in enumerate(line.declared, 1)}
        return [Placement(task, station, line.tasks[task].time) for task, station in tasks], ids

    @property
    def current(self) -> Mapping[str, int]:
        """Each task's current station, counted from 1."""
        return {self.line.tasks[each.item].id: each.station for each in self.placed[0]}

    def cited_by_row(self) -> Line:
        """The line of the spec, with each task's statements placed at its row. The rest came from options."""
        file = self.table.sheet.file
        line = loads(self.spec, file=file)
        origins = {}
        for key, origin in line.origins.items():
            if key[0] in ("task", "time", "split", "precedence"):
                task = line.tasks[int(key[2] if key[0] == "precedence" else key[1])]
                origins[key] = origin._replace(line=self.rows[task.id] + 1)
        return replace(line, origins=origins)


def read(
    file: str,
    sheets: list[Sheet],
    options: TableOptions,
    pace: Sequence[Setting | Demand],
    for_plan: bool = False,
    for_spec_in: str | None = None,
) -> TableImport:
    """`pace` is the statements that the options stand for, the cycle time or the demand first.

    `for_spec_in` is the unit of a spec that is to take the tasks, or "" if it has none.
    """
    translation, arcs = _translated(file, sheets, options, for_spec_in)
    table, columns, is_exported = translation.table, translation.columns, isinstance(translation, Exported)
    table.sheet.check_calculated(translation.cells_read())
    if arcs:
        arcs.sheet.check_calculated((end.row, end.column) for pair in arcs.pairs for end in pair)
    if not is_exported:
        _check_pace(translation, pace)
    line = translation.line(arcs, options.in_order, pace)
    if not is_exported:
        warn_of_misreadings(translation, line, options.in_order)
    has_precedences = bool(line.precedences or options.in_order or (is_exported and columns.links))
    is_stated = has_precedences or (options.after or "").casefold() == "none" or for_spec_in is not None
    if not (is_stated or (columns.links and not line.tasks[1:])):
        table.sheet.warn(
            "found no precedences, so the tasks may come in any order; "
            "if the rows are the sequence of work, add --in-order; "
            "otherwise name them with --after or --precedences, or say --after none"
        )
    if arcs and not arcs.directed:
        arcs.sheet.warn(
            f"no header gives the direction, so {arcs.before} was read as coming before {arcs.after}"
        )
    asked, for_plan = options.name_stations and not line.declared, for_plan and not is_exported
    if named := _named_stations(table, translation.task_rows(), asked, for_plan):
        line = replace(line, declared=tuple(map(DeclaredStation, named.ids)))
    spec = _formula_comments(table, columns) + dumps(line)
    if pace and isinstance(pace[0], Demand):
        spec = re.sub(r"(?m)^cycle .*", write(pace[0]), spec, count=1)
    account = summary(
        translation, arcs, options.in_order, line, named, not is_exported and for_spec_in is None
    )
    return TableImport(line, spec, account, translation, has_precedences, named)


def _translated(
    file: str, sheets: list[Sheet], options: TableOptions, unit: str | None
) -> tuple[Translation, Arcs | None]:
    if ours := exported_sheets(sheets, options):
        return Exported(*ours, options, unit), named_arcs(sheets, options)
    try:
        return translate(file, sheets, options, unit or "")
    except AmbiguityError as doubt:
        if len(doubt.answers) * max(len(sheet.used) for sheet in sheets) > _MOST_TOTALLED:
            raise
        raise doubt.with_answers(
            [_with_total(each, file, sheets, options) for each in doubt.answers]
        ) from None


def _with_total(
    answer: Clarification, file: str, sheets: list[Sheet], options: TableOptions
) -> Clarification:
    """The work that a choice of times gives. Any further question is settled in the simplest way."""
    for more in ({}, {"after": "none"}, {"after": "none", "id": "row"}) if "time" in answer.options else ():
        with suppress(InputError, CellError), warnings.catch_warnings(action="ignore"):
            trial, _ = translate(file, sheets, replace(options, **{**answer.options, **more}))  # type: ignore[arg-type]
            times = (trial.times.read(row, trial.columns.time) for row in trial.tasks)
            total = sum(filter(None, times), Fraction(0))
            return answer._replace(total=f"{show(round(round(total, 3) * ONE))} {trial.times.unit}".strip())
    return answer


def _formula_comments(table: Table, columns: Columns) -> str:
    owners = {column.header: f" of {name(model)}" for model, _, column in columns.models}
    return "".join(
        f"{FORMULA_COMMENT}{owners.get(column.header, '')}: {' '.join(explained(table, column).split())}\n"
        for column in columns.times
        if column.formula
    )


def _named_stations(
    table: Table, rows: dict[str, int], asked: bool, for_plan: bool
) -> CurrentStations | None:
    """The column of stations, if they are to be declared."""
    stations = current_stations(table, rows) if asked or for_plan else None
    if asked and not stations:
        message = "--name-stations needs a filled column of stations, and the table has none"
        raise table.sheet.error("E604", message, "give that column the header 'Station'")
    return stations if stations and (asked or not stations.are_numbers) else None


def _check_pace(translation: Translation, pace: Sequence[Setting | Demand]) -> None:
    sheet, time = translation.sheet, translation.columns.time
    if all(statement.keyword.text == "parallel" for statement in pace):
        hint = 'give --cycle 60, --demand "480 per 7.5h", --stations 5 or --workers 5'
        skip = {translation.table.header, *translation.rows.named}
        for number, row in enumerate(sheet.rows):
            if number not in skip and any(is_pace(cell.text) for cell in filled(row)):
                hint += f"; row {number + 1} says '{' '.join(cell.text for cell in filled(row))}'"
                break
        raise sheet.error("E212", "a task table needs a cycle time", hint)
    given = pace[0].period if isinstance(pace[0], Demand) else pace[0].value
    if given.text[-1:].isalpha() and given.text[:1].isdigit() and not translation.times.unit:
        column, models = (
            f'"{time.header if time.formula else letter(time.index)} (s)"',
            translation.columns.models,
        )
        example = f"--model {column}={models[0].volume}" if models else f"--time {column}"
        message = f"{given.text} has a unit, but the table does not say which unit its times are in"
        raise sheet.error("E303", message, f"name it, as in {example}", column=time.index)
