"""Turns the cells of a table into statements of the language, and has them checked like any spec."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.importers.table.arcs import Arcs, End
from tdalbpc.importers.table.attributes import value_of
from tdalbpc.importers.table.columns import Columns
from tdalbpc.importers.table.durations import CellError, Durations, is_time
from tdalbpc.importers.table.layout import ROW_NUMBERS, Column, Table
from tdalbpc.importers.table.outline import find_summaries
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows import Rows
from tdalbpc.importers.table.sheet import Cell, Sheet, listed, name_rows
from tdalbpc.importers.table.shifts import check_shifts
from tdalbpc.importers.table.sums import named_totals
from tdalbpc.importers.table.times import unit_column
from tdalbpc.importers.table.words import is_error, is_none
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import (
    Chain,
    Demand,
    Division,
    ModelTime,
    NewAttribute,
    NewModel,
    NewTask,
    Setting,
    Statement,
    Word,
)
from tdalbpc.syntax.times import ONE, show, time_word


class Translation:
    """The checker knows only lines of text. Here the "line" of a word is the name of its cell."""

    def __init__(self, table: Table, columns: Columns, rows: Rows) -> None:
        self.table, self.sheet, self.columns, self.rows = table, table.sheet, columns, rows
        self.ids = Ids(self._cells(columns.id))
        self.units = unit_column(table.without(columns.id, *columns.times))
        cells = [self._time_cell(row, column) for column in columns.times for row in rows.tasks]
        unit = next(filter(None, (column.unit for column in columns.times)), "")
        self.durations = Durations(cells, unit, self.sheet.delimiter)
        self.names = dict(zip(rows.tasks, self.ids.names, strict=True))
        self.times = {row: self._time_of_all_models(row) for row in rows.tasks}
        self.summaries = find_summaries(table, columns, self.names, self.times) if rows.tasks else {}
        self.summaries = self.summaries or {row: [] for row in self._named_totals()}
        self.tasks = [row for row in rows.tasks if row not in self.summaries]
        self._members = {self.names[row]: tasks for row, tasks in self.summaries.items()}
        for row in self.tasks:  # a task keeps its id even if a summary row has the same
            self._members.pop(self.names[row], None)
        self._lagged: list[str] = []
        self._places: list[str] = []
        self._source = Source(self.sheet.file, self._places)
        self._rounded: list[int] = []
        self._spellings: dict[tuple[str, str], str] = {}

    def line(self, arcs: Arcs | None, in_order: bool, pace: Sequence[Setting | Demand]) -> Line:
        try:
            line = check(self._source, list(self._statements(arcs, in_order)), pace)
        except SpecError as error:
            raise SpecError(*map(_at_cell, error.diagnostics)) from None
        if self._rounded:
            rows = listed(row + 1 for row in dict.fromkeys(self._rounded))
            self.sheet.warn(f"times were rounded to {MAX_DECIMALS} decimals in rows {rows}")
        if self._lagged:
            places = "; ".join(place.removeprefix(f"{self.sheet.file}, ") for place in self._lagged[:3])
            more = f" and {len(self._lagged) - 3} more" if self._lagged[3:] else ""
            self.sheet.warn(f"a lag was ignored, and its link read as a plain precedence, in {places}{more}")
        return line

    def cells_read(self) -> Iterator[tuple[int, int]]:
        """The row and column of each cell that goes into the line. A summary row's time does not."""
        columns = self.columns
        of_tasks = [*columns.times, columns.description, columns.divisions, columns.penalties, self.units]
        of_tasks += [attribute.column for attribute in columns.attributes]
        yield from product(self.tasks, [column.index for column in of_tasks if column])
        of_all = [columns.id, *columns.links]
        yield from product([*self.rows.tasks, *self.rows.continued], [column.index for column in of_all])

    def label(self, row: int) -> str:
        """What a reader of the table calls the row."""
        about = self.columns.description
        return " ".join(self.sheet.cell(row, about.index).text.split() if about else ()) or self.names[row]

    def _named_totals(self) -> list[int]:
        if self.columns.id.index == ROW_NUMBERS:
            return []  # to leave out a row would shift the numbers of those below it
        links = self.columns.links
        unlinked = [
            row for row in self.rows.tasks if all(is_none(self.sheet.cell(row, c.index).text) for c in links)
        ]
        if totals := named_totals({row: self.label(row) for row in unlinked}, self.times):
            self.sheet.warn(
                f"left out {name_rows(totals)}, which the name and the time show to sum up other rows"
            )
        return totals

    def _statements(self, arcs: Arcs | None, in_order: bool) -> Iterator[Statement]:
        yield Setting(Word("line"), Word(Path(self.sheet.file).stem))
        if self.durations.unit:
            yield Setting(Word("unit"), Word(self.durations.unit))
        for model in self.columns.models:
            place = self.sheet.place(column=model.column.index)
            yield NewModel(self._word(model.name, place), self._word(time_word(model.volume).text, place))
        for row, index, message, hint in check_shifts(self.table, self.columns, self.rows.tasks, self.ids):
            self._source.error("E605", message, self._word("", self.sheet.place(row, index)), hint)
        for row in self.tasks:
            yield from self._task(row)
        for column in self.columns.links:
            yield from self._links(column)
        if arcs:
            yield from self._arcs(arcs)
        if in_order:
            for above, below in pairwise(row for row in self.tasks if self.names[row]):
                yield Chain([[self._name(above)], [self._name(below)]])

    def _task(self, row: int) -> Iterator[Statement]:
        id_, about, name = self.columns.id, self.columns.description, self._name(row)
        with self._reading(self.sheet, row, id_) as cell:
            if cell.kind in ("date", "clock", "error"):
                raise CellError(
                    f"the id is a date, a time or a formula's error: {cell.text}", "retype it as text"
                )
            if not name.text:
                raise CellError("this row has no task id", "give it one, delete the row, or use --id row")
        times = self._times(row, name)
        if name.text:
            description = " ".join(self.sheet.cell(row, about.index).text.split()) if about else ""
            usual = _usual_time(times)
            yield NewTask(name, usual, description, attributes=list(self._attributes(row)))
            for model, time in zip(self.columns.models, times, strict=False):
                if time.text != usual.text:
                    yield ModelTime(Word("time"), name, time, [time._replace(text=model.name)])
            yield from self._divisions(row, name) if times else ()

    def _times(self, row: int, name: Word) -> list[Word]:
        """The task's time, or its time for each model. There are none after a fault."""
        columns, times = self.columns.times, []
        if not any(self.sheet.cell(row, column.index).text for column in columns):
            place = self._word("", self.sheet.place(row, columns[0].index))
            self._source.error(
                "E605", f"task '{name.text}' has no time", place, "fill it in, with 0 if it takes none"
            )
            return []
        for column in columns:
            with self._reading(self.sheet, row, column):
                cell = self._time_cell(row, column)
                # One time may be merged across the models of one task.
                if cell.merged and all(other.index != column.index - 1 for other in columns):
                    raise CellError("one time is merged over several tasks", "give each task its own")
                is_skipped = self.columns.models and is_none(cell.text) and not is_time(cell)
                times.append(self._time(Fraction(0) if is_skipped else self._read(cell, column), row, column))
        return times if len(times) == len(columns) else []

    def _attributes(self, row: int) -> Iterator[NewAttribute]:
        for name, column, asked in self.columns.attributes:
            cell, place = self.sheet.cell(row, column.index), self.sheet.place(row, column.index)
            if cell.kind == "error" or is_error(cell.text):
                message = f"the {name} is a formula's error, {cell.text}"
                if asked:
                    self._source.error(
                        "E605", message, self._word("", place), "mend the formula, or clear the cell"
                    )
                else:
                    self.sheet.warn(f"{message}, and was left out", row, column.index)
            elif isinstance(value := value_of(cell, asked), str):
                # `Overlock` and `overlock` are one kind of machine.
                spelling = self._spellings.setdefault((name, value.casefold()), value)
                yield NewAttribute(Word(name), self._word(spelling, place), is_text=True)
            elif value is not None:
                yield NewAttribute(Word(name), self._word(f"{value:f}", place), is_text=False)

    def _divisions(self, row: int, name: Word) -> Iterator[Division]:
        """`6+2; 4+4` is two ways. Penalties are one for all, one for each piece, or such for each way."""
        divisions, penalties = self.columns.divisions, self.columns.penalties
        ways = self._sums(row, divisions) if divisions else []
        costs = self._sums(row, penalties) if penalties and ways else []
        if len(costs) not in (0, 1, len(ways)):
            message = f"'{name.text}' has {len(ways)} ways to divide, but penalties for {len(costs)}"
            self._source.error("E605", message, costs[0][0], "write a penalty for each piece as 1+0.5")
            return
        for number, pieces in enumerate(ways):
            yield Division(name, False, pieces, costs[number % len(costs)] if costs else ())

    def _sums(self, row: int, column: Column) -> list[list[Word]]:
        durations = self.durations.like(column.unit)
        with self._reading(self.sheet, row, column) as cell:
            if is_none(cell.text):
                return []
            ways = re.split(r"[;|/\n]|, | or ", cell.text)
            parts = [
                [cell._replace(text=part.strip()) for part in way.split("+")] for way in ways if way.strip()
            ]
            return [[self._time(durations.read(part), row, column) for part in way] for way in parts]
        return []

    def _links(self, column: Column) -> Iterator[Chain]:
        owners = dict(sorted(({row: row for row in self.rows.tasks} | self.rows.continued).items()))
        backwards = column.role != "successors" and self._points_up(column)
        for row, owner in owners.items():
            name = self.names[owner]
            end = End(row, column.index, self.sheet.cell(row, column.index))
            others = self._named_in(self.sheet, end, self.ids.position.get(name) if backwards else None)
            if name and others:
                own = self._tasks_of(name, self.sheet.place(owner, self.columns.id.index))
                yield Chain([own, others] if column.role == "successors" else [others, own])

    def _named_in(self, sheet: Sheet, end: End, limit: int | None = None) -> list[Word]:
        """The tasks that a cell lists, or none after a fault."""
        if not end.cell.text:
            return []
        place = sheet.place(end.row, end.column)
        try:
            names = self.ids.split(end.cell, limit)
        except CellError as error:
            self._source.error("E605", str(error), self._word("", place), error.hint)
            return []
        self._lagged += [place] * self.ids.has_lag(end.cell)
        return [word for name in names for word in self._tasks_of(name, place)]

    def _tasks_of(self, name: str, place: str) -> list[Word]:
        """A link to or from a summary row holds for every task under it."""
        if name not in self._members:
            return [self._word(name, place)]
        if not self._members[name]:
            message = f"'{name}' is a summary row with a link, but nothing says which tasks are under it"
            self._source.error("E605", message, self._word("", place), "export the outline level as well")
        return [self._word(self.names[row], place) for row in self._members[name] if self.names[row]]

    def _points_up(self, column: Column) -> bool:
        """Whether every plainly written predecessor stands above its task."""
        return all(
            self.ids.position.get(name, -1) < position
            for position, cell in enumerate(self._cells(column))
            if "." not in cell.text
            for name in re.findall(r"\w+", cell.text)
        )

    def _arcs(self, arcs: Arcs) -> Iterator[Chain]:
        for pair in arcs.pairs:
            groups = [self._named_in(arcs.sheet, end) for end in pair]
            known = any(word.text in self.ids.position for group in groups for word in group)
            if not (known or arcs.titled or pair is not arcs.pairs[0]):
                continue  # a header in words that we do not know
            if len(pair) == 1:
                groups = [[word] for word in groups[0]]
                if len(groups) not in (0, 2):
                    message = f"'{pair[0].cell.text}' is not a pair of tasks"
                    self._source.error("E605", message, groups[0][0], "write it like 1;2 or A -> B")
                    continue
            yield Chain(groups)

    def time_in(self, row: int, column: Column) -> Fraction | None:
        cell = self._time_cell(row, column)
        try:
            return self._read(cell, column) if is_time(cell) else None
        except CellError:
            return None

    def _time_cell(self, row: int, column: Column) -> Cell:
        """A plain number takes the unit that its row names in a column of units."""
        cell = self.sheet.cell(row, column.index)
        unit = self.sheet.cell(row, self.units.index).text if self.units else ""
        if (
            is_none(unit)
            or cell.kind not in ("text", "number")
            or not re.fullmatch(r"[.,]?[0-9][0-9.,]*", cell.text)
        ):
            return cell
        return cell._replace(text=f"{cell.text} {unit}", kind="text")

    def _time_of_all_models(self, row: int) -> Fraction | None:
        times = [time for column in self.columns.times if (time := self.time_in(row, column)) is not None]
        return sum(times, Fraction(0)) if times else None

    def _read(self, cell: Cell, column: Column) -> Fraction:
        """The column of one model may be in another unit than the others."""
        is_usual = column.unit in ("", self.durations.header_unit)
        return (self.durations if is_usual else self.durations.like(column.unit)).read(cell)

    @contextmanager
    def _reading(self, sheet: Sheet, row: int, column: Column) -> Iterator[Cell]:
        """A fault in the cell is noted, and reading goes on."""
        try:
            yield sheet.cell(row, column.index)
        except CellError as error:
            self._source.error("E605", str(error), self._word("", sheet.place(row, column.index)), error.hint)

    def _cells(self, column: Column) -> list[Cell]:
        if column.index == ROW_NUMBERS:
            return [Cell(str(number)) for number, _ in enumerate(self.rows.tasks, 1)]
        return [self.sheet.cell(row, column.index) for row in self.rows.tasks]

    def _name(self, row: int) -> Word:
        return self._word(self.names[row], self.sheet.place(row, self.columns.id.index))

    def _time(self, time: Fraction, row: int, column: Column) -> Word:
        millionths = round(time * ONE)
        if abs(time * ONE - millionths) > Fraction(1, 1000):
            self._rounded.append(row)
        return self._word(show(millionths), self.sheet.place(row, column.index))

    def _word(self, text: str, place: str) -> Word:
        self._places.append(place)
        return Word(text, len(self._places), 1, 1)


def _usual_time(times: list[Word]) -> Word:
    """The time for the `task` statement: that of the most models, among those that need the task."""
    counts = Counter(time.text for time in times if time.text != "0")
    return max(times, key=lambda time: counts[time.text], default=Word("0"))


def _at_cell(fault: Diagnostic) -> Diagnostic:
    if not fault.spans:
        return fault
    first, *others = fault.spans
    also = "".join(f"; {span.label}: {span.source.removeprefix(span.file + ', ')}" for span in others)
    hints = {
        "declare it, with its time": "no row has this id",
        "separate them with commas: into 6, 2": "write it like 6+2",
    }
    return replace(fault, spans=(), place=first.source, hint=hints.get(fault.hint, fault.hint) + also)
