"""Finds the table in a sheet: its header, if it has one, and the rows that can be tasks."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.sheet import Cell, Row, Sheet, filled, letter, listed
from tdalbpc.importers.table.words import (
    ARC_END,
    ARC_START,
    Role,
    is_none,
    is_note,
    is_pace,
    is_total,
    is_unit,
    plain,
    role_of,
    unit_of,
)

_HEADER_WITHIN = 100  # rows that hold anything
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
    used, is_task = sheet.used, _has_time if numbered else is_record
    header = _find_header(sheet, used, is_task)
    first = next((k for k, row in enumerate(used) if _starts_table(sheet.rows[row], is_task)), len(used))
    if (
        header is None
        and numbered
        and 0 < first < len(used)
        and all(len(filled(sheet.rows[row])) == 1 for row in used)
    ):
        header = used[first - 1]
    if header is None:
        titles: list[str] = []
        body = used[first:]
    else:
        last, titles = _titles(sheet, header)
        repeated = _plain_texts(sheet.rows[header])
        body = [row for row in used if row > last and not _repeats(sheet.rows[row], repeated)]
    second = _second_header(sheet, body, is_task)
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


def header_above(table: Table) -> int | None:
    """The header of another table of tasks, above this one."""
    above = [row for row in table.sheet.used if row < (table.header or 0)]
    for number, *below in zip(above, above[1:], above[2:], strict=False):
        row = table.sheet.rows[number]
        roles = {role_of(cell.text) for cell in row}
        is_header = "time" in roles and roles & {"id", "task", "description"} and not _has_time(row)
        if is_header and all(is_record(table.sheet.rows[k]) for k in below):
            return number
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


def label_of(row: Row) -> str:
    return filled(row)[0].text


def _has_time(row: Row) -> bool:
    return any(map(is_time, filled(row)))


def _starts_table(row: Row, is_task: Callable[[Row], bool] = is_record) -> bool:
    return is_task(row) and not is_pace(label_of(row)) and not label_of(row).endswith(":")


def _plain_texts(row: Row) -> list[str]:
    return [cell.text.casefold() for cell in filled(row)]


def _repeats(row: Row, header: list[str]) -> bool:
    """A header that is repeated for each section may have the section's name in its first cell."""
    texts = _plain_texts(row)
    return texts == header or (len(header) > 2 and texts[1:] == header[1:])


def _second_header(sheet: Sheet, body: list[int], is_task: Callable[[Row], bool]) -> int | None:
    """The first row below some tasks that heads another table, such as a planner's list of resources."""
    seen: set[str] = set()
    for position, number in enumerate(body[:-1]):
        row = sheet.rows[number]
        texts = [cell.text for cell in filled(row)]
        if seen and len(texts) > 1 and not any(map(_could_be_data, texts)) and seen.isdisjoint(texts):
            known = sum(map(_is_title, texts))
            # Between the tables stands a blank row, and perhaps a title.
            apart = any(not filled(sheet.rows[k]) for k in (number - 1, max(number - 2, 0)))
            below = sheet.rows[body[position + 1]]
            heads_numbers = _has_time(below) and all(
                sheet.cell(number, k).text for k, c in enumerate(below) if c.text
            )
            if known == len(texts) or (apart and (known > 1 or heads_numbers)):
                return number
        if is_task(row):
            seen.update(texts)
    return None


def _could_be_data(text: str) -> bool:
    return len(text) == 1 or text[-1].isdigit() or text[0].isdigit() or is_unit(text) or is_total(text)


def _is_title(text: str) -> bool:
    words = plain(text)
    return role_of(text) != "unknown" or bool(ARC_START.fullmatch(words) or ARC_END.fullmatch(words))


def _find_header(sheet: Sheet, used: list[int], is_task: Callable[[Row], bool]) -> int | None:
    """The row of text above a record that has the most known words, or failing that the most cells."""
    best, best_score = None, (0, 0)
    for position, number in enumerate(used[:_HEADER_WITHIN]):
        cells = filled(sheet.rows[number])
        roles = {role_of(cell.text) for cell in cells if not is_time(cell)} - {"unknown", "other"}
        # A task's own words can be those of a header: `Task 2`, `Fit the split pin`, `Station 1`.
        known, sure = len(roles), len(roles) > 2 and "time" in roles
        below = (sheet.rows[row] for row in used[position + 1 : position + 5])
        if (
            len(cells) < 2
            or (any(map(is_time, cells)) and not ("time" in roles and known > 1 and _are_counts(cells)))
            or not any(map(is_task, below))
        ):
            continue
        above = [sheet.rows[row] for row in used[:position][-1:]]
        if not sure and any(
            _starts_table(row) and len(filled(row)) >= len(cells) + known // 2 for row in above
        ):
            continue  # a task that lacks its time
        if best is not None and _heads_a_table(sheet, best) and not _is_likelier(roles, best_score[0]):
            continue  # the header of a second table
        if (score := (known if known > 1 and "time" in roles else 0, len(cells))) > best_score:
            best, best_score = number, score
    return best


def _heads_a_table(sheet: Sheet, header: int) -> bool:
    """Whether two records and three columns follow a row directly, which a block of titles seldom has."""
    below = sheet.rows[header + 1 : header + 3]
    return len(filled(sheet.rows[header])) > 2 and len(below) == 2 and all(map(is_record, below))


def _is_likelier(roles: set[Role], known_above: int) -> bool:
    """Whether a header shows tasks more surely than that of a table above, with so many known words."""
    return "predecessors" in roles or ("time" in roles and len(roles) > 1 and known_above < 3)


def _are_counts(cells: list[Cell]) -> bool:
    """A time study heads its observations 1, 2, 3."""
    numbers = [cell.text for cell in cells if is_time(cell)]
    return len(numbers) > 1 and numbers == [str(count) for count in range(1, len(numbers) + 1)]


def _titles(sheet: Sheet, header: int) -> tuple[int, list[str]]:
    """The header's last row, and its texts, which may stand in two rows."""
    rows = [header]
    if header and any(
        cell.merged and cell.text == sheet.cell(header - 1, k).text != ""
        for k, cell in enumerate(sheet.rows[header])
    ):
        rows.insert(0, header - 1)
    elif _continues(sheet, header):
        rows.append(header + 1)
    titles = []
    for index in range(max(len(sheet.rows[row]) for row in rows)):
        texts = dict.fromkeys(sheet.cell(row, index).text for row in rows)
        titles.append(" ".join(" ".join(texts).split()))
    return rows[-1], titles


def _continues(sheet: Sheet, header: int) -> bool:
    cells = [cell for cell in filled(sheet.rows[header + 1]) if not is_none(cell.text)]
    if not cells or any(map(is_time, cells)):
        return False
    first = next(index for index, cell in enumerate(sheet.rows[header]) if cell.text)
    below_first = sheet.cell(header + 1, first)
    has_unit = any(is_unit(cell.text) for cell in cells if len(cell.text) > 1 or cell.text.islower())
    return (
        below_first.merged
        or (has_unit and len(cells) == 1)
        or (is_none(below_first.text) and (has_unit or len(cells) > 1))
    )


def _sample(sheet: Sheet, body: list[int], is_task: Callable[[Row], bool]) -> list[int]:
    records = [row for row in body if is_task(sheet.rows[row])]
    totals = {row for row in body if is_total(label_of(sheet.rows[row]))}
    end = max(totals, default=len(sheet.rows))
    records = [row for row in records if row not in totals]
    sure = [row for row in records if row < end and not is_note(label_of(sheet.rows[row]))]
    return sure or records
