"""Turns the cells of a table into statements of the language, and has them checked like any spec."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

from tdalbpc.importers.table.cells.places import Places
from tdalbpc.importers.table.cells.shifts import check_shifts
from tdalbpc.importers.table.cells.times import Times
from tdalbpc.importers.table.columns.attributes import AttributeColumn, means_either_side, value_of
from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.finding.arcs import Arcs, End
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.opening.frames import IN_MEMORY
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows.roles import Rows
from tdalbpc.importers.table.sheet import Cell, Sheet, listed
from tdalbpc.importers.table.words import is_error, is_none, is_word
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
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
    """Faults name their cells, and so do those that the checker finds."""

    def __init__(
        self, table: Table, columns: Columns, rows: Rows, times: Times, ids: Ids, places: Places | None = None
    ) -> None:
        self.table, self.sheet, self.columns, self.rows = table, table.sheet, columns, rows
        self.times, self.ids, self.tasks = times, ids, rows.tasks
        self.names = dict(zip(rows.named, ids.names, strict=True))
        self._members = {self.names[row]: tasks for row, tasks in rows.summaries.items()}
        for row in self.tasks:  # a task keeps its id even if a summary row has the same
            self._members.pop(self.names[row], None)
        self._lagged: list[str] = []
        self.places = places or Places(self.sheet.file)
        self._rounded: list[int] = []
        self._spellings: dict[tuple[str, str], str] = {}
        sides = (attribute.column for attribute in columns.attributes if attribute.name == "side")
        self._has_either_side = any(map(means_either_side, sides))

    def line(self, statements: Iterable[Statement], pace: Sequence[Setting | Demand]) -> Line:
        line = self.places.line(statements, pace)
        if self._rounded:
            rows = listed(row + 1 for row in dict.fromkeys(self._rounded))
            formula = self.columns.time.header[1:] if self.columns.time.formula else ""
            remark = f"; for fewer, write ROUND({formula}, 2)" if formula else ""
            self.sheet.warn(f"times were rounded to {MAX_DECIMALS} decimals in rows {rows}{remark}")
        if self._lagged:
            places = "; ".join(place.removeprefix(f"{self.sheet.file}, ") for place in self._lagged[:3])
            more = f" and {len(self._lagged) - 3} more" if self._lagged[3:] else ""
            self.sheet.warn(f"a lag was ignored, and its link read as a plain precedence, in {places}{more}")
        return line

    def cells_read(self) -> Iterator[tuple[int, int]]:
        """The row and column of each cell that goes into the line. A summary row's time does not."""
        columns = self.columns
        of_tasks = [
            *columns.times,
            columns.description,
            columns.divisions,
            columns.penalties,
            self.times.units,
        ]
        of_tasks += [attribute.column for attribute in columns.attributes]
        yield from product(self.tasks, [index for column in of_tasks if column for index in column.indices])
        of_all = [columns.id, *columns.links]
        yield from product([*self.rows.named, *self.rows.continued], [column.index for column in of_all])
        fixed = (at for column in columns.times if column.formula for at in column.formula.references)
        yield from ((at.row, at.column) for at in fixed if at.row is not None)

    def task_rows(self) -> dict[str, int]:
        return {self.names[row]: row for row in self.tasks}

    def label(self, row: int) -> str:
        """What a reader of the table calls the row."""
        return self._description(row) or self.names[row]

    def statements(self, arcs: Arcs | None, in_order: bool) -> Iterator[Statement]:
        yield from self._head()
        for row, index, message, hint in check_shifts(self.table, self.columns, self.rows.named, self.ids):
            self.places.fault(message, self.sheet.place(row, index), hint)
        for row in self.tasks:
            yield from self._task(row)
        for column in self.columns.links:
            yield from self._links(column)
        if arcs:
            yield from self._arcs(arcs)
        if in_order:
            # An id that stands twice is one fault, and no loop.
            firsts = {self.names[row]: row for row in reversed(self.tasks) if self.names[row]}
            for above, below in pairwise(sorted(firsts.values())):
                yield Chain([[self._name(above)], [self._name(below)]])

    def _head(self) -> Iterator[Statement]:
        """All that is not about one task."""
        if self.sheet.file != IN_MEMORY:
            yield Setting(Word("line"), Word(Path(self.sheet.file).stem))
        if self.times.unit:
            yield Setting(Word("unit"), Word(self.times.unit))
        for model in self.columns.models:
            place = self.sheet.place(column=model.column.index)
            yield NewModel(
                self.places.word(model.name, place), self.places.word(time_word(model.volume).text, place)
            )

    def _task(self, row: int) -> Iterator[Statement]:
        name = self._name(row)
        with self.places.reading(self.sheet, row, self.columns.id.index) as cell:
            if cell.kind in ("date", "clock", "error"):
                raise CellError(
                    f"the id is a date, a time or a formula's error: {cell.text}", "retype it as text"
                )
            if not name.text:
                raise CellError("this row has no task id", "give it one, delete the row, or use --id row")
        usual, times = self._times(row)
        if name.text:
            yield NewTask(name, usual or Word("0"), self._description(row), (), list(self._attributes(row)))
            for model, time in zip(self.columns.models, times, strict=False):
                if usual and time.text != usual.text:
                    yield ModelTime(Word("time"), name, time, [time._replace(text=model.name)])
            yield from self._divisions(row, name) if usual else ()

    def _times(self, row: int) -> tuple[Word | None, list[Word]]:
        """The time for the `task` statement, and that of each model. There are none after a fault."""
        columns, times = self.columns.times, []
        for column in columns:
            with self.places.reading(self.sheet, row, column.index):
                times.append(self.times.read(row, column))
        if len(times) < len(columns):
            return None, []
        has_dash = any(self.sheet.cell(row, column.index).text for column in columns if not column.formula)
        if times == [None] * len(times) and not has_dash:
            message, place = f"task '{self.names[row]}' has no time", self.sheet.place(row, columns[0].index)
            self.places.fault(message, place, "fill it in, with 0 if it takes none")
            return None, []
        words = [self._time(time or Fraction(0), row, c) for time, c in zip(times, columns, strict=True)]
        # That of the most models, among those that need the task.
        counts = Counter(word.text for word in words if word.text != "0")
        return max(words, key=lambda word: counts[word.text]), words

    def _description(self, row: int) -> str:
        about = self.columns.description
        return " ".join(self.sheet.cell(row, about.index).text.split()) if about else ""

    def _attributes(self, row: int) -> Iterator[NewAttribute]:
        for attribute in self.columns.attributes:
            name, column, asked = attribute
            cell, place = self.sheet.cell(row, column.index), self.sheet.place(row, column.index)
            if self._is_broken(cell):
                message = f"the {name} is a formula's error, {cell.text}"
                if asked:
                    self.places.fault(message, place, "mend the formula, or clear the cell")
                else:
                    self.sheet.warn(f"{message}, and was left out", row, column.index)
            elif (value := self._value(cell, attribute)) is not None:
                text = value if isinstance(value, str) else f"{value:f}"
                yield NewAttribute(Word(name), self.places.word(text, place), isinstance(value, str))

    def _is_broken(self, cell: Cell) -> bool:
        return cell.kind == "error" or is_error(cell.text)

    def _value(self, cell: Cell, attribute: AttributeColumn) -> Decimal | str | None:
        if attribute.name == "side" and self._has_either_side and is_word(cell.text, "either"):
            return None
        value = value_of(cell, attribute.asked)
        # `Overlock` and `overlock` are one kind of machine.
        key = (attribute.name, str(value).casefold())
        return self._spellings.setdefault(key, value) if isinstance(value, str) else value

    def _divisions(self, row: int, name: Word) -> Iterator[Statement]:
        """`6+2; 4+4` is two ways. Penalties are one for all, one for each piece, or such for each way."""
        divisions, penalties = self.columns.divisions, self.columns.penalties
        ways = self._sums(row, divisions) if divisions else []
        costs = self._sums(row, penalties) if penalties and ways else []
        if len(costs) not in (0, 1, len(ways)):
            message = f"'{name.text}' has {len(ways)} ways to divide, but penalties for {len(costs)}"
            self.places.fault(message, costs[0][0], "write a penalty for each piece as 1+0.5")
            return
        for number, pieces in enumerate(ways):
            yield Division(name, False, pieces, costs[number % len(costs)] if costs else ())

    def _sums(self, row: int, column: Column) -> list[list[Word]]:
        with self.places.reading(self.sheet, row, column.index) as cell:
            if is_none(cell.text):
                return []
            ways = re.split(r"[;|/\n]|, | or ", cell.text)
            parts = [
                [cell._replace(text=part.strip()) for part in way.split("+")] for way in ways if way.strip()
            ]
            return [
                [self._time(self.times.read_other(part, column), row, column) for part in way]
                for way in parts
            ]
        return []

    def _links(self, column: Column) -> Iterator[Chain]:
        owners = dict(sorted(({row: row for row in self.rows.named} | self.rows.continued).items()))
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
            names = self._split(end.cell, limit, place)
        except CellError as error:
            self.places.fault(str(error), place, error.hint)
            return []
        return [word for name in names for word in self._tasks_of(name, place)]

    def _split(self, cell: Cell, limit: int | None, place: str) -> list[str]:
        self._lagged += [place] * self.ids.has_lag(cell)
        return self.ids.split(cell, limit)

    def _tasks_of(self, name: str, place: str) -> list[Word]:
        """A link to or from a summary row holds for every task under it."""
        if name not in self._members:
            return [self.places.word(name, place)]
        if not self._members[name]:
            message = f"'{name}' is a summary row with a link, but nothing says which tasks are under it"
            self.places.fault(message, place, "export the outline level as well")
        return [self.places.word(self.names[row], place) for row in self._members[name] if self.names[row]]

    def _points_up(self, column: Column) -> bool:
        """Whether every plainly written predecessor stands above its task."""
        return all(
            self.ids.position.get(name, -1) < position
            for position, cell in enumerate(self.table.cells(column, self.rows.named))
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
                    self.places.fault(message, groups[0][0], "write it like 1;2 or A -> B")
                    continue
            yield Chain(groups)

    def _name(self, row: int) -> Word:
        return self.places.word(self.names[row], self.sheet.place(row, self.columns.id.index))

    def _time(self, time: Fraction, row: int, column: Column) -> Word:
        millionths = round(time * ONE)
        if abs(time * ONE - millionths) > Fraction(1, 1000):
            self._rounded.append(row)
        return self.places.word(show(millionths), self.sheet.place(row, column.index))
