"""Finds the table in a sheet: its header, if it has one, and the rows that can be tasks."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.headers import (
    find_header,
    has_time,
    header_titles,
    label_of,
    plain_texts,
    repeats_header,
    second_header,
    starts_table,
)
from tdalbpc.importers.table.sheet import Cell, Row, Sheet, filled, letter, listed
from tdalbpc.importers.table.words import (
    Role,
    is_note,
    is_total,
    plain,
    role_of,
    unit_of,
)

ROW_NUMBERS = -1  # the index of the column that `--id row` adds


@dataclass(frozen=True)
class Column:
    """`cells` are those of the table's sample."""

    index: int
    header: str
    role: Role
    unit: str
    cells: tuple[Cell, ...]

    def __str__(self) -> str:
        if self.index == ROW_NUMBERS:
            return "the rows, numbered from 1"
        return f"'{self.header}' ({letter(self.index)})" if self.header else f"column {letter(self.index)}"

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
        indices = {column.index for column in taken if column}
        return replace(self, columns=[column for column in self.columns if column.index not in indices])

    def begins_with(self, column: Column) -> bool:
        return not any(filled(self.sheet.rows[row][: column.index]) for row in self.sample[:1])

    def row_numbers(self) -> Column:
        cells = tuple(Cell(str(number), "number") for number in range(1, len(self.sample) + 1))
        return Column(ROW_NUMBERS, "", "id", "", cells)

    def spelling(self, column: Column) -> str:
        """How an option names the column. A letter may also be another column's header."""
        names = [column.header] * bool(re.fullmatch(r"(?!(?i:none)$)[\w ().\[\]/-]+", column.header))
        names += [letter(column.index), str(column.index + 1)]
        name = next((n for n in names if [c.index for c in self._matching(n)] == [column.index]), names[-1])
        return f'"{name}"' if name == column.header else name

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, choice: str, option: str) -> Column:
        """The column that an option names. A remark may follow, as in `C (min)` or `D (successors)`."""
        found = self._matching(choice)
        if not found and (remark := re.fullmatch(r"(.+?) *\((.+)\)", choice)):
            unit, role = unit_of(remark[2]), role_of(remark[2])
            if unit or role in ("predecessors", "successors"):
                found = [replace(column, unit=unit, role=role) for column in self._matching(remark[1])]
        if len(found) == 1:
            return found[0]
        if found:
            raise self.sheet.error(
                "E603", f"{option} {choice} fits {listed(found)}", "give the column's letter"
            )
        hint = f"the columns are {listed(self.columns, 30)}"
        raise self.sheet.error("E602", f"{option} {choice}: there is no such column", hint, self.header)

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


def find_table(sheet: Sheet, numbered: bool = False) -> Table:
    """In a table that is to be `numbered` by its rows, a time alone makes a task."""
    used, is_task = sheet.used, has_time if numbered else is_record
    header = find_header(sheet, used, is_task)
    first = next((k for k, row in enumerate(used) if starts_table(sheet.rows[row], is_task)), len(used))
    one_column = numbered and all(len(filled(sheet.rows[row])) == 1 for row in used)
    if one_column and 0 < first < len(used):
        header = used[first - 1]
    if header is None:
        titles: list[str] = []
        body = used[first:]
    else:
        last, titles = header_titles(sheet, header)
        repeated = plain_texts(sheet.rows[header])
        body = [row for row in used if row > last and not repeats_header(sheet.rows[row], repeated)]
    second = second_header(sheet, body, is_task)
    body = [row for row in body if second is None or row < second]
    table = table_of(sheet, header, titles, body, _sample(sheet, body, is_task))
    return replace(table, second_header=second)


def count_tasks(sheet: Sheet) -> int:
    """The rows that look like tasks, and not like totals or notes."""
    labels = (label_of(row) for row in sheet.rows if is_record(row))
    return sum(label[-1].isdigit() or not (is_total(label) or is_note(label)) for label in labels)


def rest_of_sheet(table: Table) -> Sheet | None:
    """What stands below the table, as a sheet of its own with the same row numbers."""
    top, sheet = table.second_header, table.sheet
    return None if top is None else replace(sheet, rows=[[] for _ in range(top)] + sheet.rows[top:])


def table_above(table: Table) -> int | None:
    """The first row of another table of tasks above this one: a header for them, or rows with short ids."""
    sheet = table.sheet
    above = [row for row in sheet.used if row < (table.header or 0)]
    for numbers in zip(above, above[1:], above[2:], strict=False):
        first, *below = rows = [sheet.rows[number] for number in numbers]
        roles = {role_of(cell.text) for cell in first}
        is_header = "time" in roles and roles & {"id", "task", "description"} and not has_time(first)
        has_ids = all(re.fullmatch(r"[A-Z]|[A-Z]{0,3}-?[0-9]+", label_of(row)) for row in rows)
        if (is_header or has_ids) and all(map(is_record, below)):
            return numbers[0]
    return None


def table_of(
    sheet: Sheet, header: int | None, titles: list[str], body: list[int], sample: list[int]
) -> Table:
    indices = {index for row in body for index, cell in enumerate(sheet.rows[row]) if cell.text}
    # Beside a maximum, "min" is no unit.
    has_maximum = any("max" in plain(title).split() for title in titles)
    columns = []
    for index in sorted(indices | {index for index, title in enumerate(titles) if title}):
        title = titles[index] if index < len(titles) else ""
        unit = unit_of(re.sub(r"(?i)(?<![(\[])min\b", "", title) if has_maximum else title)
        columns.append(
            Column(index, title, role_of(title), unit, tuple(sheet.cell(r, index) for r in sample))
        )
    return Table(sheet, header, body, sample, columns)


def _sample(sheet: Sheet, body: list[int], is_task: Callable[[Row], bool]) -> list[int]:
    records = [row for row in body if is_task(sheet.rows[row])]
    totals = {row for row in body if is_total(label_of(sheet.rows[row]))}
    end = max(totals, default=len(sheet.rows))
    records = [row for row in records if row not in totals]
    sure = [row for row in records if row < end and not is_note(label_of(sheet.rows[row]))]
    return sure or records
