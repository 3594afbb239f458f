"""Reads the time of each row, from a cell or by a formula."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.columns.times import unit_column
from tdalbpc.importers.table.durations import CellError, Durations, Numbers, is_time
from tdalbpc.importers.table.formulas import Blank, Reference
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import Cell, letter
from tdalbpc.importers.table.words import is_none
from tdalbpc.syntax.times import MILLISECONDS


class Times:
    """Every time is given in `unit`: the one that is `wanted`, or else the table's own, if it has one."""

    def __init__(self, table: Table, columns: Columns, rows: Sequence[int], wanted: str = "") -> None:
        self._sheet, self._columns, self._rows = table.sheet, columns, rows
        self.units = unit_column(table.without(columns.id, *columns.times))
        self._computed = {c.header: _Computed(table, c, rows) for c in columns.times if c.formula}
        cells = [self._cell(row, column) for column in columns.times for row in rows]
        unit = next(filter(None, (column.unit for column in columns.times)), "")
        self._durations = Durations(cells, unit, self._sheet.delimiter)
        self.own_unit = self._durations.unit
        self.unit = wanted or self.own_unit
        self._scale = Fraction(
            MILLISECONDS.get(self.own_unit or self.unit, 1), MILLISECONDS.get(self.unit, 1)
        )

    @cached_property
    def by_row(self) -> dict[int, Fraction | None]:
        """With product models, the sum of their times."""
        return {row: self._of_all_models(row) for row in self._rows}

    def read(self, row: int, column: Column) -> Fraction | None:
        """None if the row has no time in this column. A product model may have a dash for that."""
        cell, is_model = self._cell(row, column), bool(self._columns.models)
        if not cell.text or (is_model and is_none(cell.text) and not is_time(cell)):
            return None
        # One time may be merged across the models of one task.
        if cell.merged and all(other.index != column.index - 1 for other in self._columns.times):
            raise CellError("one time is merged over several tasks", "give each task its own")
        count = self._computed[column.header].value(row, is_model) if column.formula else 1
        # The column of one model may be in another unit than the others.
        is_usual = column.unit in ("", self._durations.header_unit)
        durations = self._durations if is_usual else self._durations.like(column.unit)
        return None if count is None else count * durations.read(cell) * self._scale

    def read_other(self, cell: Cell, column: Column) -> Fraction:
        """Of a piece or a penalty."""
        return self._durations.like(column.unit).read(cell) * self._scale

    def found(self, row: int, column: Column) -> Fraction | None:
        """None also for a faulty cell."""
        try:
            return self.read(row, column)
        except CellError:
            return None

    def _of_all_models(self, row: int) -> Fraction | None:
        times = [time for column in self._columns.times if (time := self.found(row, column)) is not None]
        return sum(times, Fraction(0)) if times else None

    def _cell(self, row: int, column: Column) -> Cell:
        """For a formula, the unit that its result counts. A plain number takes the unit of its row."""
        if column.formula:
            cell = Cell(f"1 {self._computed[column.header].unit}".strip())
        else:
            cell = self._sheet.cell(row, column.index)
        unit = self._sheet.cell(row, self.units.index).text if self.units else ""
        is_plain = cell.kind in ("text", "number") and re.fullmatch(r"[.,]?[0-9][0-9.,]*", cell.text)
        if not (unit and is_plain) or is_none(unit):
            return cell
        return cell._replace(text=f"{cell.text} {unit}", kind="text")


class _Computed:
    """A formula over the rows. Columns in different units are brought to one, unless it converts them."""

    def __init__(self, table: Table, column: Column, rows: Sequence[int]) -> None:
        assert column.formula
        self._sheet, self._text, self._formula = table.sheet, column.header, column.formula
        units = {source.index: source.unit_of_cells for source in table.columns}
        self._numbers = {
            at: Numbers(
                [self._cell(row, at) for row in rows], units.get(at.column, ""), self._sheet.delimiter
            )
            if at.row is None
            else Numbers([self._cell(at.row, at)], "", self._sheet.delimiter)
            for at in self._formula.references
        }
        own = {numbers.unit for numbers in self._numbers.values()} - {""}
        common = "" if self._formula.converts else min(own, key=MILLISECONDS.__getitem__, default="")
        self.unit = self._formula.unit or common
        self._common = self.unit if common and len(own) > 1 else ""
        if own and not self.unit:
            self._sheet.warn(
                f"{self._text} seems to change the unit, so the times have none; "
                f'give it after the formula, as in "{self._text} (s)"'
            )

    def value(self, row: int, is_model: bool) -> Fraction | None:
        """A blank cell says of a product model that it does not need the task."""
        value = self._formula.value(lambda at: self._number(row, at))
        if isinstance(value, Blank):
            if value.factor and not is_model:
                hint = f"fill it in; if a blank stands for 1, write MAX({letter(value.at.column)},1)"
                raise CellError(f"{self._text} needs this cell, which is blank", hint, value.at.column)
            return None
        if value < 0:
            raise CellError(f"{self._text} gives the negative time {float(value):g}", "check the row's cells")
        return value

    def _cell(self, row: int, at: Reference) -> Cell:
        return self._sheet.cell(row if at.row is None else at.row, at.column)

    def _number(self, row: int, at: Reference) -> Fraction | None:
        numbers, cell = self._numbers[at], self._cell(row, at)
        left = at._replace(column=at.column - 1)
        if cell.merged and left in self._numbers and self._cell(row, left).text == cell.text:
            return None  # a cell that is merged across counts once
        try:
            value = numbers.read(cell)
        except CellError as error:
            fixed = "" if at.row is None else f"in {letter(at.column)}{at.row + 1}, "
            raise CellError(f"{fixed}{error}", error.hint, at.column) from None
        if value and self._common and numbers.unit:
            return value * MILLISECONDS[numbers.unit] / MILLISECONDS[self._common]
        return value
