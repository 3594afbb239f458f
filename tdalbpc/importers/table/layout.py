"""A table and its columns, which the stages hand on to each other."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.durations import CellError, is_time
from tdalbpc.importers.table.formulas import Formula, parse
from tdalbpc.importers.table.sheet import Cell, Sheet, filled, letter, listed
from tdalbpc.importers.table.words import Role, has_word, names_a_unit, plain, role_of, unit_of, without_unit

ROW_NUMBERS = -1  # the index of the column that `--id row` adds


@dataclass(frozen=True)
class Column:
    """`cells` are those of the table's sample. `group` is a header above this column's own, and others'.

    A column that a `formula` computes has its text as the header, and the index of the first that it reads.
    """

    index: int
    header: str
    role: Role
    unit: str
    cells: tuple[Cell, ...]
    group: str = ""
    formula: Formula | None = None

    def __str__(self) -> str:
        if self.index == ROW_NUMBERS:
            return "the rows, numbered from 1"
        if self.formula:
            return self.header
        return f"'{self.header}' ({letter(self.index)})" if self.header else f"column {letter(self.index)}"

    @property
    def label(self) -> str:
        """Its own part of the header."""
        return self.header.removeprefix(self.group).strip()

    @cached_property
    def indices(self) -> list[int]:
        """Of the sheet's columns that it reads."""
        return (
            [at.column for at in self.formula.references if at.row is None] if self.formula else [self.index]
        )

    @property
    def unit_of_cells(self) -> str:
        """`Pieces per hour` has a unit, but its cells are no times."""
        is_time = self.role == "time" and not has_word(self.header, "per")
        return self.unit if is_time or names_a_unit(self.header) else ""

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @cached_property
    def holds_times(self) -> bool:
        return sum(map(is_time, self.cells)) * 2 > len(self.cells)


@dataclass(frozen=True)
class Table:
    """`body` is every row below the header that holds anything; `sample` is those that are surely tasks.

    `second_header` is the row at which another table begins, and so this one ends.
    """

    sheet: Sheet
    header: int | None
    body: list[int]
    sample: list[int]
    columns: list[Column]
    second_header: int | None = None

    def without(self, *taken: Column | None) -> "Table":
        indices = {index for column in taken if column for index in column.indices}
        return replace(self, columns=[column for column in self.columns if column.index not in indices])

    def begins_with(self, column: Column) -> bool:
        return not any(filled(self.sheet.rows[row][: column.index]) for row in self.sample[:1])

    def row_numbers(self) -> Column:
        cells = tuple(Cell(str(number), "number") for number in range(1, len(self.sample) + 1))
        return Column(ROW_NUMBERS, "", "id", "", cells)

    def cells(self, column: Column, rows: Sequence[int]) -> list[Cell]:
        if column.index == ROW_NUMBERS:
            return [Cell(str(number)) for number, _ in enumerate(rows, 1)]
        return [self.sheet.cell(row, column.index) for row in rows]

    def spelling(self, column: Column) -> str:
        """How an option names the column, with any unit that its header lacks. A letter may be a header."""
        if column.formula:
            mark = "'" if "$" in column.header else '"'  # as a shell needs it
            return f"{mark}{column.header}{mark}"
        names = [column.header] * bool(re.fullmatch(r"(?!(?i:none)$)[\w ().\[\]/-]+", column.header))
        names += [letter(column.index), str(column.index + 1)]
        name = next((n for n in names if [c.index for c in self._matching(n)] == [column.index]), names[-1])
        if column.unit not in ("", unit_of(column.header)):
            marked = f"{name} ({column.unit})"
            return f'"{letter(column.index)} ({column.unit})"' if self._matching(marked) else f'"{marked}"'
        return f'"{name}"' if name == column.header else name

    def meaning(self, column: Column) -> str:
        """The header, or the formula with headers for its letters, as in `[Time (s)]*[Qty]`."""
        headers = {letter(each.index): f"[{each.header}]" for each in self.columns if each.header}
        if not column.formula:
            return column.header or str(column)
        formula, remark = column.header[1:], ""
        if column.formula.unit:
            formula, remark = formula[: formula.rindex("(")], formula[formula.rindex("(") :]
        cells = r"(?<![$\w])([A-Za-z]{1,3})[0-9]*\b(?![($])"
        return re.sub(cells, lambda cell: headers.get(cell[1].upper(), cell[0]), formula) + remark

    def computed(self, text: str, option: str) -> Column:
        """The column that an option names, or that it gives a formula for."""
        if not text.startswith("=") or any(column.header == text for column in self.columns):
            return self.named(text, option)
        try:
            formula = parse(text)
        except CellError as error:
            raise self.sheet.error("E602", f"{option} {text}: {error}", error.hint) from None
        known = {column.index for column in self.columns}
        for column, row in formula.references:
            if row is not None and not (row < len(self.sheet.rows) and self.sheet.cell(row, column).text):
                raise self.sheet.error(
                    "E602", f"{option} {text}: this cell is blank", "fill it in", row, column
                )
        if unknown := [end for end in formula.ends if end not in known]:
            raise self._no_column(f"{option} {text}: the table has no column {letter(unknown[0])}")
        first = next(at.column for at in formula.references if at.row is None)
        return Column(first, text, "time", "", (), formula=formula)

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, choice: str, option: str) -> Column:
        """The column that an option names. A remark may follow, as in `C (min)` or `D (successors)`."""
        found = self._matching(choice)
        if not found and (remark := re.fullmatch(r"(.+?) *\((.+)\)", choice)):
            unit, role = unit_of(remark[2]), role_of(remark[2])
            if unit or role in ("predecessors", "successors"):
                found = [replace(column, unit=unit, role=role) for column in self._matching(remark[1])]
        if not found and (words := plain(choice)):
            found = [c for c in self.columns if words in map(plain, map(without_unit, (c.header, c.label)))]
        if len(found) == 1:
            return found[0]
        if found:
            raise self.sheet.error(
                "E603", f"{option} {choice} fits {listed(found)}", "give the column's letter"
            )
        raise self._no_column(f"{option} {choice}: there is no such column")

    def _no_column(self, message: str) -> SpecError:
        return self.sheet.error("E602", message, f"the columns are {listed(self.columns, 30)}", self.header)

    def _matching(self, choice: str) -> list[Column]:
        return (
            [column for column in self.columns if column.header == choice]
            or [column for column in self.columns if column.header and plain(column.header) == plain(choice)]
            or [
                column
                for column in self.columns
                if choice.upper() in (letter(column.index), str(column.index + 1))
            ]
        )
