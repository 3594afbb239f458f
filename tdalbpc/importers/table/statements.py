"""Turns the cells of a table into statements of the language, and has them checked like any spec."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.importers.table.arcs import Arcs
from tdalbpc.importers.table.columns import Columns
from tdalbpc.importers.table.durations import CellError, Durations, is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows import Rows
from tdalbpc.importers.table.sheet import Cell, Sheet, filled, listed
from tdalbpc.importers.table.words import is_none
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Chain, Demand, Division, NewTask, Setting, Statement, Word
from tdalbpc.syntax.times import ONE, show


class Translation:
    """The checker knows only lines of text. Here the "line" of a word is the name of its cell."""

    def __init__(self, table: Table, columns: Columns, rows: Rows) -> None:
        self.table, self.sheet, self.columns, self.rows = table, table.sheet, columns, rows
        self.ids = Ids(self._cells(columns.id))
        self.durations = Durations(self._cells(columns.time), columns.time.unit, self.sheet.delimiter)
        self.names = dict(zip(rows.tasks, self.ids.names, strict=True))
        self._places: list[str] = []
        self._source = Source(self.sheet.file, self._places)
        self._rounded: list[int] = []

    def line(self, arcs: Arcs | None, pace: Sequence[Setting | Demand]) -> Line:
        try:
            line = check(self._source, list(self._statements(arcs)), pace)
        except SpecError as error:
            raise SpecError(*map(_at_cell, error.diagnostics)) from None
        if self._rounded:
            rows = listed(row + 1 for row in dict.fromkeys(self._rounded))
            self.sheet.warn(f"times were rounded to {MAX_DECIMALS} decimals in rows {rows}")
        return line

    def _statements(self, arcs: Arcs | None) -> Iterator[Statement]:
        yield Setting(Word("line"), Word(Path(self.sheet.file).stem))
        if self.durations.unit:
            yield Setting(Word("unit"), Word(self.durations.unit))
        for row in self.rows.tasks:
            yield from self._task(row)
        for column in self.columns.links:
            yield from self._links(column)
        if arcs:
            yield from self._arcs(arcs)

    def _task(self, row: int) -> Iterator[Statement]:
        id_, time, about = self.columns.id, self.columns.time, self.columns.description
        name, duration = self._name(row), None
        self._check_width(row)
        with self._reading(self.sheet, row, id_) as cell:
            if cell.kind in ("date", "clock", "error"):
                raise CellError(
                    f"the id is a date, a time or a formula's error: {cell.text}", "retype it as text"
                )
            if not cell.text:
                raise CellError("this row has no task id", "give it one, or delete the row")
        with self._reading(self.sheet, row, time) as cell:
            if not cell.text:
                raise CellError(f"task '{name.text}' has no time", "fill it in, with 0 if it takes none")
            if cell.merged:
                raise CellError("one time is merged over several tasks", "give each task its own")
            duration = self._time(self.durations.read(cell), row, time)
        if name.text:
            description = " ".join(self.sheet.cell(row, about.index).text.split()) if about else ""
            yield NewTask(name, duration or Word("0"), description)
            yield from self._divisions(row, name) if duration else ()

    def _check_width(self, row: int) -> None:
        """An unquoted delimiter shifts every later cell of its row."""
        header, cells = self.table.header, self.sheet.rows[row]
        if self.sheet.name or header is None:
            return
        width = max(len(self.sheet.rows[header]), *(column.index + 1 for column in self.columns.links), 0)
        if extra := filled(cells[width:]):
            at = self._word("", self.sheet.place(row, cells.index(extra[0], width)))
            hint = f"put quotes round a cell that holds {self.sheet.delimiter or ' '!r}"
            self._source.error(
                "E605", f"this row has more cells than the header: '{extra[0].text}'", at, hint
            )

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
            name = self._name(owner)
            with self._reading(self.sheet, row, column) as cell:
                found = self.ids.split(cell, self.ids.position.get(name.text) if backwards else None)
                others = [self._word(other, self.sheet.place(row, column.index)) for other in found]
                if name.text and others:
                    yield Chain([[name], others] if column.role == "successors" else [others, [name]])

    def _points_up(self, column: Column) -> bool:
        """Whether every plainly written predecessor stands above its task."""
        return all(
            self.ids.position.get(name, -1) < position
            for position, cell in enumerate(self._cells(column))
            if "." not in cell.text
            for name in re.findall(r"\w+", cell.text)
        )

    def _arcs(self, arcs: Arcs) -> Iterator[Chain]:
        for row in arcs.rows:
            groups: list[list[Word]] = []
            for column in (arcs.before, arcs.after):
                with self._reading(arcs.sheet, row, column) as cell:
                    groups.append(
                        [
                            self._word(name, arcs.sheet.place(row, column.index))
                            for name in self.ids.split(cell)
                        ]
                    )
            known = any(word.text in self.ids.position for group in groups for word in group)
            if known or arcs.titled or row != arcs.rows[0]:  # else a header in words that we do not know
                yield Chain(groups)

    def total(self, row: int) -> Fraction | None:
        cell = self.sheet.cell(row, self.columns.time.index)
        try:
            return self.durations.read(cell) if is_time(cell) else None
        except CellError:
            return None

    @contextmanager
    def _reading(self, sheet: Sheet, row: int, column: Column) -> Iterator[Cell]:
        """A fault in the cell is noted, and reading goes on."""
        try:
            yield sheet.cell(row, column.index)
        except CellError as error:
            self._source.error("E605", str(error), self._word("", sheet.place(row, column.index)), error.hint)

    def _cells(self, column: Column) -> list[Cell]:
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
