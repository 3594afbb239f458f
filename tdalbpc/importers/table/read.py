"""From sheets to a spec, with an account of how the table was read."""

import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from tdalbpc.errors import InputError
from tdalbpc.importers.table.book import named_arcs, skill_sheets
from tdalbpc.importers.table.cells.crews import current_operators, operator_column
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
from tdalbpc.importers.table.sheet import BLANK, Sheet, filled, letter, listed
from tdalbpc.importers.table.skills.statements import Skills
from tdalbpc.importers.table.skills.work import Tasks
from tdalbpc.importers.table.stages import translate
from tdalbpc.importers.table.words import is_pace
from tdalbpc.line import DeclaredStation, Line
from tdalbpc.problem import Placement
from tdalbpc.syntax.names import name
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.statements import Demand, NewOperator, NewSkill, OperatorTime, Setting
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
        if not stations and self._operators:  # each crew is a station, in order of appearance
            crews = list(dict.fromkeys(map(frozenset, self._operators.values())))
            numbers = {id: crews.index(frozenset(crew)) + 1 for id, crew in self._operators.items()}
            if missing := [id for id in self.rows if id not in numbers]:
                self.table.sheet.warn(f"no current operator for {listed(missing)}")
        tasks = ((line.index[id], station) for id, station in numbers.items())
        ids = {number: station.id for number, station in enumerate(line.declared, 1)}
        return [Placement(task, station, line.tasks[task].time) for task, station in tasks], ids

    @cached_property
    def crews(self) -> dict[int, tuple[str, ...]]:
        """The operators at each of those stations that has any."""
        found = self.translation.crews(self.line) if isinstance(self.translation, Exported) else []
        found += [(at, id) for task, at in self.current.items() for id in self._operators.get(task, ())]
        return {at: tuple(dict.fromkeys(id for k, id in found if k == at)) for at in dict(found)}

    @cached_property
    def _operators(self) -> dict[str, list[str]]:
        return {} if self.is_exported else current_operators(self.table, self.rows, self.line)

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
    if options.skills_are and not options.skills:
        raise InputError("--skills-are says what the cells of a skill matrix mean, so it needs --skills")
    if not is_exported:
        _check_pace(translation, pace, bool(options.skills))
    statements, skills = list(translation.statements(arcs, options.in_order)), None
    if options.skills and for_spec_in is None:  # a spec may know more about the tasks, so it reads its own
        tasks = Tasks(statements, translation.times.unit)
        skills = Skills(matrix_sheets(sheets, options, translation), options, tasks, translation.places)
        statements = [s for s in statements if not isinstance(s, NewOperator | NewSkill | OperatorTime)]
        statements += skills.statements()
    line = translation.line(statements, pace)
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
    is_new = not is_exported and for_spec_in is None
    account = summary(
        translation, arcs, options.in_order, line, named, is_new, skills.facts() if skills else []
    )
    return TableImport(line, spec, account, translation, has_precedences, named)


def matrix_sheets(sheets: list[Sheet], options: TableOptions, translation: Translation) -> list[Sheet]:
    """The task table may be the matrix too, with a column for each operator beside its own."""
    found, columns = skill_sheets(sheets, options), translation.columns
    is_own = [
        each.name == translation.sheet.name
        and Path(each.file).resolve() == Path(translation.sheet.file).resolve()
        for each in found
    ]
    if is_own != [True]:
        return [each for each, own in zip(found, is_own, strict=True) if not own]
    table = translation.table
    taken = [
        *columns.times,
        *columns.links,
        *(each.column for each in columns.attributes),
        operator_column(table),
    ]
    rest = {column.index for column in table.without(columns.divisions, columns.penalties, *taken).columns}
    rows = [[cell if k in rest else BLANK for k, cell in enumerate(row)] for row in table.sheet.rows]
    return [replace(table.sheet, rows=rows)]


def _translated(
    file: str, sheets: list[Sheet], options: TableOptions, unit: str | None
) -> tuple[Translation, Arcs | None]:
    if ours := exported_sheets(sheets, options):
        return Exported(*ours, sheets, options, unit), named_arcs(sheets, options)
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


def _check_pace(translation: Translation, pace: Sequence[Setting | Demand], has_operators: bool) -> None:
    sheet, time = translation.sheet, translation.columns.time
    if all(statement.keyword.text == "parallel" for statement in pace):
        if has_operators:
            return  # the shortest cycle for them is sought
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
