"""Reads the workbook that `export` writes. Its layout is known, so nothing is guessed.

A text that a cell cannot hold as it is, or that would be misread, stands in quotes as in a spec.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from tdalbpc.importers.table.cells.crews import Roster
from tdalbpc.importers.table.cells.places import Places
from tdalbpc.importers.table.cells.statements import Translation
from tdalbpc.importers.table.cells.times import Times
from tdalbpc.importers.table.columns.attributes import AttributeColumn
from tdalbpc.importers.table.columns.models import ModelColumn
from tdalbpc.importers.table.columns.roles import Columns, named_columns
from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.finding.table import table_of
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows.roles import Rows
from tdalbpc.importers.table.sheet import Cell, Sheet, filled, listed, text_cell
from tdalbpc.importers.table.words import Role, is_total, unit_of
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.line import Line
from tdalbpc.problem import IN, OUT, Placement
from tdalbpc.syntax.names import quote, unquote
from tdalbpc.syntax.statements import NewModel, Setting, Statement, Word
from tdalbpc.syntax.times import MILLISECONDS, is_number

TASKS, LINE, OPERATORS = "Tasks", "Line", "Operators"  # the sheets
OPERATOR = "Operator"
LINE_HEADER = ("Statement", "Value")
TASK, DESCRIPTION, TIME, AFTER = "Task", "Description", "Time", "Predecessors"
DIVISIONS, PENALTY, TIME_FOR = "Divisions", "Penalty", "Time for "
STATION, PIECES, LEG, MEAN = "Station", "Pieces", "Leg", "Mean time"  # of a plan

_OWN_HEADERS = (TASK, DESCRIPTION, AFTER, DIVISIONS, PENALTY, STATION, PIECES, LEG, MEAN)
_TIME_HEADER = re.compile(rf"{TIME}(?: \((\w+)\))?", re.IGNORECASE)
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_LIST_ITEM = re.compile(rf"\s*({_QUOTED.pattern}(?=\s*(?:,|$))|[^,]+)")
# Control characters, and what XlsxWriter or a reader would take for markup.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]|^<r>")


def spelled(text: str, reserved: bool = False) -> str:
    """The text as a cell holds it. One that is `reserved` would mean something else there."""
    is_plain = text == text.strip() and text_cell(text).text and not _UNSAFE.search(text)
    return text if is_plain and not (reserved or _QUOTED.fullmatch(text)) else quote(text)


def spelled_id(id: str) -> str:
    return spelled(id, is_total(id))


def spelled_in_list(id: str) -> str:
    return spelled(id, bool(re.search('[,"\n]', id)))


def attribute_header(attribute: str) -> str:
    return spelled(attribute, not _is_attribute(attribute))


def _is_attribute(header: str) -> bool:
    is_own = header.casefold() in map(str.casefold, _OWN_HEADERS) or _TIME_HEADER.fullmatch(header)
    return bool(header) and not is_own and not header.casefold().startswith(TIME_FOR.casefold())


def _written(cell: Cell) -> str:
    return unicodedata.normalize("NFC", cell.written or cell.text)


def _meant(text: str) -> str:
    return unquote(text) if _QUOTED.fullmatch(text) else text


def _items(cell: Cell) -> list[str]:
    return [_meant(item.strip()) for item in _LIST_ITEM.findall(_written(cell)) if item.strip()]


def exported_sheets(sheets: list[Sheet], options: TableOptions) -> tuple[Sheet, Sheet] | None:
    """Those of the tasks and of the other statements, if `export` wrote this workbook."""
    firsts = ((sheet, filled(sheet.rows[sheet.used[0]])) for sheet in sheets if sheet.name and sheet.used)
    rest = next((sheet for sheet, row in firsts if tuple(c.text for c in row[:2]) == LINE_HEADER), None)
    if not rest:
        return None
    named = [sheet for sheet in sheets if sheet.name.casefold() == (options.sheet or TASKS).casefold()]
    if refusal := next((sheet.refusal for sheet in named), None):
        raise refusal
    tables = [sheet for sheet in named or sheets if _header_row(sheet) is not None]
    if len(tables) != 1 and not options.sheet:
        message = f"found no sheet '{TASKS}' with the headers '{TASK}' and '{TIME}', which export wrote"
        raise Sheet(rest.file, "", []).error("E604", message, "restore them, or name a sheet with --sheet")
    is_meant = len(tables) == 1 and (named or options.sheet in (None, str(sheets.index(tables[0]) + 1)))
    return (tables[0], rest) if is_meant else None


def _header_row(sheet: Sheet) -> int | None:
    for row in sheet.used:
        texts = [cell.text.casefold() for cell in sheet.rows[row]]
        if TASK.casefold() in texts and any(map(_TIME_HEADER.fullmatch, texts)):
            return row
    return None


class Exported(Translation):
    """With a `unit`, only the tasks are wanted, for a spec that has its own rules."""

    def __init__(
        self, tasks: Sheet, rest: Sheet, sheets: list[Sheet], options: TableOptions, unit: str | None
    ) -> None:
        self._crews = next((sheet for sheet in sheets if sheet.name == OPERATORS and sheet.used), None)
        places = Places(tasks.file)
        rest.check_calculated(rest.uncalculated | rest.doubtful)
        self.texts = {row: " ".join(map(_written, filled(rest.rows[row]))) for row in rest.used[1:]}
        self._rest = [
            statement
            for row, text in self.texts.items()
            if unit is None or re.match(r"(?i)(?:model|unit) ", text)
            for statement in places.statements(text, rest.place(row))
        ]
        units = [s for s in self._rest if isinstance(s, Setting) and s.keyword.text == "unit"]
        self._rest = [statement for statement in self._rest if not (unit and statement in units)]
        own = next((statement.value.text.lower() for statement in units), "")
        own = own if own in MILLISECONDS else ""
        self._has_unit = bool(units) and not unit
        table = _table(tasks, own)
        columns = _columns(table, options, [s for s in self._rest if isinstance(s, NewModel)])
        rows = _rows(table, columns)
        times = Times(
            table.without(*(a.column for a in columns.attributes)), columns, rows.named, unit or own
        )
        ids = [cell._replace(text=_meant(_written(cell))) for cell in table.cells(columns.id, rows.named)]
        super().__init__(table, columns, rows, times, Ids(ids, exact=True), places)

    def _head(self) -> Iterator[Statement]:
        if self.times.unit and not self._has_unit:
            yield Setting(Word("unit"), Word(self.times.unit))
        yield from self._rest

    def _times(self, row: int) -> tuple[Word | None, list[Word]]:
        """A model's blank cell stands for the task's own time."""
        words: list[Word] = []
        for column in self.columns.times:
            with self.places.reading(self.sheet, row, column.index) as cell:
                time = self.times.read(row, column)
                if time is None and not words:
                    raise CellError(f"task '{self.names[row]}' has no time", "fill it in, with 0 for none")
                words.append(
                    self._time(time or Fraction(0), row, column) if cell.text or not words else words[0]
                )
            if not words:
                return None, []
        return (words[0], words[1:]) if len(words) == len(self.columns.times) else (None, [])

    def _description(self, row: int) -> str:
        about = self.columns.description
        return _meant(_written(self.sheet.cell(row, about.index))) if about else ""

    def _is_broken(self, cell: Cell) -> bool:
        return cell.kind == "error"

    def _value(self, cell: Cell, attribute: AttributeColumn) -> Decimal | str | None:
        """The kind of the cell tells the number 7 from the code 7."""
        if not cell.text:
            return None
        return Decimal(cell.text) if cell.kind == "number" else _meant(_written(cell))

    def _divisions(self, row: int, name: Word) -> Iterator[Statement]:
        """Where `6+2` cannot say it all, the cell has what follows the task in each `split` statement."""
        column = self.columns.divisions
        text = _written(self.sheet.cell(row, column.index)) if column else ""
        if not (column and re.match(r"(?i)(?:into|from) ", text)):
            yield from super()._divisions(row, name)
            return
        for way in filter(str.strip, text.split("\n")):
            yield from self.places.statements(
                f"split {quote(name.text)} {way}", self.sheet.place(row, column.index)
            )

    def _split(self, cell: Cell, limit: int | None, place: str) -> list[str]:
        names = _items(cell)
        is_exact = cell.kind != "error" and all(each in self.ids.position for each in names)
        return names if is_exact or '"' in cell.text else super()._split(cell, limit, place)

    def placements(self, line: Line) -> tuple[list[Placement], dict[int, str]]:
        """Where the sheet has each task or piece, and the ids of the stations by their numbers."""
        if not (column := _headed(self.table, STATION)):
            return [], {}
        self.sheet.check_calculated((row, column.index) for row in self.tasks)
        labels = {row: _items(self.sheet.cell(row, column.index)) for row in self.tasks}
        if missing := [self.names[row] for row in self.tasks if not labels[row]]:
            self.sheet.warn(f"no current station for {listed(missing)}", column=column.index)
        numbers = self._numbers(line)
        found = []
        for task, row in enumerate(self.tasks):
            legs = [OUT if leg.casefold() == "out" else IN for leg in self._listed(row, LEG)]
            legs += [IN] * len(labels[row])
            pieces = self._pieces(line, task, row, len(labels[row]))
            for label, piece, leg in zip(labels[row], pieces, legs, strict=False):
                number = _station_number(numbers, label, line, self.sheet, row, column.index)
                found.append(Placement(task, number, *piece, leg if line.layout == "u" else IN))
        return found, {numbers[each.id]: each.id for each in line.declared if each.id in numbers}

    def crews(self, line: Line) -> list[tuple[int, str]]:
        """The number of a station, and an operator whom the sheet of operators has there."""
        roster, numbers = Roster(line), self._numbers(line)
        return [
            (
                _station_number(numbers, label, line, sheet, row, at),
                roster.one(_meant(_written(sheet.cell(row, who))), sheet, row, who),
            )
            for sheet, row, who, at in self._staffed()
            for label in _items(sheet.cell(row, at))
        ]

    def _staffed(self) -> list[tuple[Sheet, int, int, int]]:
        """Each row of that sheet, with its columns of the operator and of the station."""
        headers = [cell.text for cell in sheet.rows[sheet.used[0]]] if (sheet := self._crews) else []
        if not (sheet and OPERATOR in headers and STATION in headers):
            return []
        return [(sheet, row, headers.index(OPERATOR), headers.index(STATION)) for row in sheet.used[1:]]

    def _numbers(self, line: Line) -> dict[str, int]:
        labels = {label for row in self.tasks for label in self._listed(row, STATION)}
        labels |= {label for sheet, row, _, at in self._staffed() for label in _items(sheet.cell(row, at))}
        return _station_numbers(labels, [station.id for station in line.declared])

    def _listed(self, row: int, header: str) -> list[str]:
        column = _headed(self.table, header)
        return _items(self.sheet.cell(row, column.index)) if column else []

    def _pieces(self, line: Line, task: int, row: int, count: int) -> list[tuple[int, int]]:
        """The time and the penalty at each of a task's stations. Of like ways, the cheapest is meant."""
        if count < 2:
            return [(line.tasks[task].time, 0)]
        texts = "".join(self._listed(row, PIECES)).replace(" ", "").split("+")
        times = [Fraction(text) * 10**line.decimals for text in texts if is_number(text)]
        for way in sorted(line.tasks[task].ways, key=lambda way: sum(piece.penalty for piece in way)):
            if len(way) == count and sorted(times) == sorted(piece.time for piece in way):
                unused = list(way)
                return [unused.pop([piece.time for piece in unused].index(int(time))) for time in times]
        message = f"'{self.names[row]}' is at {count} stations, but '{PIECES}' is not a way to divide it so"
        raise self.sheet.error("E605", message, "write the time at each of them, as in 6+2", row)


def _station_number(numbers: dict[str, int], label: str, line: Line, sheet: Sheet, *place: int) -> int:
    if label not in numbers:
        declared = listed(station.id for station in line.declared)
        hint = f"the stations are {declared}, or 'new 3'" if declared else "write its number"
        raise sheet.error("E605", f"cannot tell which station '{label}' is", hint, *place)
    return numbers[label]


def _station_numbers(labels: Collection[str], declared: list[str]) -> dict[str, int]:
    """Declared stations keep their order, and `new 3` is the third of all."""
    numbered = (re.fullmatch(r"new ([0-9]{1,6})" if declared else "([0-9]{1,6})", each) for each in labels)
    numbers = {
        m[0]: int(m[1]) for m in numbered if m and m[0] not in declared and 0 < int(m[1]) <= MAX_STATIONS
    }
    if not declared:
        return numbers
    order = [id for id in declared if id in labels]
    for label in sorted(numbers, key=numbers.__getitem__):
        order.insert(numbers[label] - 1, label)
    return {label: number for number, label in enumerate(order, 1)}


def _table(sheet: Sheet, unit: str) -> Table:
    """Times are in the unit that the header of the tasks' own times names, or else in the line's."""
    header = _header_row(sheet) or 0
    body = [row for row in sheet.used if row > header]
    table = table_of(sheet, header, list(map(_written, sheet.rows[header])), body, body)
    named = next(filter(None, (_TIME_HEADER.fullmatch(column.header) for column in table.columns)))
    roles: dict[str, Role] = {AFTER.casefold(): "predecessors", STATION.casefold(): "station"}
    columns = [
        column
        if _is_attribute(column.header) and column.role not in roles.values()
        else replace(
            column, role=roles.get(column.header.casefold(), "other"), unit=unit_of(named[1] or unit)
        )
        for column in table.columns
    ]
    return replace(table, columns=columns)


def _headed(table: Table, header: str) -> Column | None:
    return next((column for column in table.columns if column.header.casefold() == header.casefold()), None)


def _columns(table: Table, options: TableOptions, models: list[NewModel]) -> Columns:
    if options.models or options.attributes:
        message = "this workbook names its own models and attributes, so --model and --attribute have no use"
        raise table.sheet.error("E602", message, f"add a column such as '{TIME_FOR}lux' or 'strain' instead")
    id_, time, after = named_columns(table, options, [])
    id_, after = id_ or _headed(table, TASK), after if options.after else _headed(table, AFTER)
    time = time or next(column for column in table.columns if _TIME_HEADER.fullmatch(column.header))
    rest, volumes = table.without(id_, time, after), {m.name.text: m.volume.text for m in models}
    of_models = [
        ModelColumn(model, volumes.get(model, "unknown"), column)
        for column in rest.columns
        if column.header.casefold().startswith(TIME_FOR.casefold())
        for model in [_meant(column.header[len(TIME_FOR) :].strip())]
    ]
    attributes = [
        AttributeColumn(_meant(c.header), c, False) for c in rest.columns if _is_attribute(c.header)
    ]
    others = (_headed(rest, header) for header in (DESCRIPTION, DIVISIONS, PENALTY))
    assert id_
    return Columns(
        id_, time, [after] if after else [], next(others), next(others), next(others), of_models, attributes
    )


def _rows(table: Table, columns: Columns) -> Rows:
    """Every row is a task, but for a total, and for notes beside the table."""
    rows, sheet = Rows(), table.sheet
    own = [column.index for column in (columns.description, *columns.links) if column]
    for row in table.body:
        id_, has_more = sheet.cell(row, columns.id.index).text, any(sheet.cell(row, k).text for k in own)
        has_time = any(sheet.cell(row, index).text for index in columns.time.indices)
        is_sum = is_total(id_) and not _QUOTED.fullmatch(id_) if id_ else has_time and row == table.body[-1]
        if is_sum and not has_more:
            rows.totals.append(row)
        else:
            (rows.named if id_ or has_time or has_more else rows.skipped).append(row)
    return rows
