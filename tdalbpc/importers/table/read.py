"""From a file to a spec, with an account of how the table was read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.arcs import Arcs, pairs_beside
from tdalbpc.importers.table.book import arcs_beside, named_arcs, task_table
from tdalbpc.importers.table.columns import Columns, choose_columns, numbers_rows
from tdalbpc.importers.table.current import CurrentStations, current_stations
from tdalbpc.importers.table.doubts import answer, either, question
from tdalbpc.importers.table.layout import ROW_NUMBERS, Table, find_table, rest_of_sheet, table_above
from tdalbpc.importers.table.misreadings import warn_of_misreadings
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows import Rows
from tdalbpc.importers.table.sheet import Sheet, filled, letter, listed
from tdalbpc.importers.table.statements import Translation
from tdalbpc.importers.table.summary import summary
from tdalbpc.importers.table.words import is_none, is_pace
from tdalbpc.line import DeclaredStation, Line
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.statements import Demand, Setting
from tdalbpc.syntax.write import dumps, write


@dataclass(frozen=True)
class TableImport:
    """`spec` is .tda text, and `summary` says which sheet, rows and columns went into it."""

    line: Line
    spec: str
    summary: str
    table: Table
    columns: Columns
    rows: dict[str, int]  # of each task, counted from 0
    named: CurrentStations | None = None  # the column from which the line's declared stations come

    @cached_property
    def current(self) -> Mapping[str, int]:
        """Each task's current station, counted from 1: among the declared ones, if the line has any.

        Faults in that column matter only to those who ask for it.
        """
        if self.named:
            return self.named.numbers_of_named()
        stations = current_stations(self.table, self.rows)
        return stations.numbers() if stations else {}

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
) -> TableImport:
    """`pace` is the statements that the options stand for, the cycle time or the demand first."""
    try:
        table, columns, arcs = _find_parts(task_table(file, sheets, options), sheets, options)
    except SpecError as error:
        if error.diagnostics[0].code == "E604":  # what was not found may be a column of formulas
            for sheet in sheets:
                sheet.check_calculated(() if sheet.hidden else sheet.uncalculated)
        raise
    translation = Translation(table, columns, Rows(table, columns))
    table.sheet.check_calculated(translation.cells_read())
    if arcs:
        arcs.sheet.check_calculated((end.row, end.column) for pair in arcs.pairs for end in pair)
    _check_row_references(translation, arcs)
    _check_pace(translation, pace)
    line = translation.line(arcs, options.in_order, pace)
    warn_of_misreadings(translation, line, options.in_order)
    is_stated = (options.after or "").casefold() == "none" or options.in_order
    if not (line.precedences or is_stated or (columns.links and not line.tasks[1:])):
        table.sheet.warn(
            "found no precedences, so the tasks may come in any order; "
            "if the rows are the sequence of work, add --in-order; "
            "otherwise name them with --after or --precedences, or say --after none"
        )
    if arcs and not arcs.directed:
        arcs.sheet.warn(
            f"no header gives the direction, so {arcs.before} was read as coming before {arcs.after}"
        )
    task_rows = {translation.names[row]: row for row in translation.tasks}
    if named := _named_stations(table, task_rows, options.name_stations, for_plan):
        line = replace(line, declared=tuple(map(DeclaredStation, named.ids)))
    spec = dumps(line)
    if isinstance(pace[0], Demand):
        spec = re.sub(r"(?m)^cycle .*", write(pace[0]), spec, count=1)
    account = summary(translation, arcs, options.in_order, line, named)
    return TableImport(line, spec, account, table, columns, task_rows, named)


def _named_stations(
    table: Table, rows: dict[str, int], asked: bool, for_plan: bool
) -> CurrentStations | None:
    """The column of stations, if they are to be declared."""
    stations = current_stations(table, rows) if asked or for_plan else None
    if asked and not stations:
        message = "--name-stations needs a filled column of stations, and the table has none"
        raise table.sheet.error("E604", message, "give that column the header 'Station'")
    return stations if stations and (asked or not stations.are_numbers) else None


def _find_parts(
    table: Table, sheets: list[Sheet], options: TableOptions
) -> tuple[Table, Columns, Arcs | None]:
    """The table and its columns, and any precedences that are kept apart from its rows."""
    arcs, others = named_arcs(sheets, options), [sheet for sheet in sheets if sheet is not table.sheet]
    if not arcs and not options.after and (beside := pairs_beside(table)):
        arcs, table = beside[0], find_table(beside[1], numbers_rows(options))
    columns = choose_columns(table, options, arcs.names() if arcs else ())
    if not (arcs or options.after or options.in_order):
        below = arcs_beside(table, [rest]) if (rest := rest_of_sheet(table)) else []
        arcs = below[0] if below and below[0].titled else _arcs_beside(table, columns, others)
        if arcs:
            columns = choose_columns(table, options, arcs.names())
        if below and arcs is below[0]:
            table = replace(table, second_header=None)
    for header in (table_above(table), table.second_header):
        if header is not None:
            table.sheet.warn("another table begins here, and was not read", header)
    return table, columns, arcs


def _check_row_references(translation: Translation, arcs: Arcs | None) -> None:
    """Precedences may count the rows. That is one fault, and not one in every cell."""
    columns, ids = translation.columns, translation.ids
    names = arcs.names() if arcs else []
    names += [name for link in columns.links for text in link.texts for name in re.split(r"[,;\s]+", text)]
    if columns.id.index == ROW_NUMBERS:
        if arcs and "0" in arcs.names():
            arcs.sheet.warn("--id row counts from 1, so the precedences of task 0 were not read")
        return
    names = [name for name in names if not is_none(name)]
    numbers = Ids(translation.table.row_numbers().cells)
    has_numbers = any(name.isdigit() for name in ids.names)
    if names and not has_numbers and all(numbers.find(name.removesuffix("FS")) for name in names):
        message = f"the precedences name the tasks by number, but {columns.id} holds no numbers"
        raise translation.sheet.error("E604", message, "number the tasks by their rows with --id row")


def _arcs_beside(table: Table, columns: Columns, sheets: list[Sheet]) -> Arcs | None:
    found = arcs_beside(table, sheets)
    if not found:
        return None
    names = listed(f"'{arcs.sheet.name}'" for arcs in found)
    answers = [answer("--precedences", f'"{arcs.sheet.name}"') for arcs in found]
    choices = either(answers)
    if any(any(column.texts) for column in columns.links):
        table.sheet.warn(f"the precedences on sheet {names} were not read; add them with {choices}")
        return None
    if len(found) > 1 or not found[0].titled:
        message, hint = (
            f"the precedences could be on sheet {names}",
            f"choose with {choices}, or --after none",
        )
        raise question(table.sheet, message, hint, [*answers, answer("--after", "none")])
    return found[0]


def _check_pace(translation: Translation, pace: Sequence[Setting | Demand]) -> None:
    sheet, time = translation.sheet, translation.columns.time
    if all(statement.keyword.text == "parallel" for statement in pace):
        hint = 'give --cycle 60, --demand "480 per 7.5h", --stations 5 or --workers 5'
        skip = {translation.table.header, *translation.rows.tasks}
        for number, row in enumerate(sheet.rows):
            if number not in skip and any(is_pace(cell.text) for cell in filled(row)):
                hint += f"; row {number + 1} says '{' '.join(cell.text for cell in filled(row))}'"
                break
        raise sheet.error("E212", "a task table needs a cycle time", hint)
    given = pace[0].period if isinstance(pace[0], Demand) else pace[0].value
    if given.text[-1:].isalpha() and given.text[:1].isdigit() and not translation.durations.unit:
        column, models = f'"{letter(time.index)} (s)"', translation.columns.models
        example = f"--model {column}={models[0].volume}" if models else f"--time {column}"
        message = f"{given.text} has a unit, but the table does not say which unit its times are in"
        raise sheet.error("E303", message, f"name it, as in {example}", column=time.index)
