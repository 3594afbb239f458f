"""Finds the table in a sheet: its header, if it has one, and the rows that can be tasks."""

import re
from collections.abc import Callable
from dataclasses import replace

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.finding.headers import (
    find_header,
    has_time,
    header_titles,
    label_of,
    plain_texts,
    repeats_header,
    second_header,
    starts_table,
)
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import Row, Sheet, filled
from tdalbpc.importers.table.words import (
    has_maximum,
    has_word,
    is_label,
    is_note,
    is_total,
    is_unit,
    role_of,
    unit_of,
)

_MOST_FIELDS = 40  # rows of a table whose tasks are columns


def find_table(sheet: Sheet, numbered: bool = False) -> Table:
    """In a table that is to be `numbered` by its rows, a time alone makes a task."""
    used, is_task = sheet.used, has_time if numbered else is_record
    header = find_header(sheet, used, is_task)
    first = next((k for k, row in enumerate(used) if starts_table(sheet.rows[row], is_task)), len(used))
    one_column = numbered and all(len(filled(sheet.rows[row])) == 1 for row in used)
    if one_column and 0 < first < len(used):
        header = used[first - 1]
    titles: list[str] = []
    groups: list[str] = []
    if header is None:
        body = used[first:]
    else:
        last, titles, groups = header_titles(sheet, header)
        repeated = [plain_texts(sheet.rows[row]) for row in range(header, last + 1)]
        body = [row for row in used if row > last and not repeats_header(sheet.rows[row], repeated[0])]
        # The second row of a header is repeated with the first.
        again = {row + 1 for row in set(used) - set(body) if row > last} if repeated[1:] else set()
        body = [row for row in body if row not in again or plain_texts(sheet.rows[row]) != repeated[1]]
    second = second_header(sheet, body, is_task)
    body = [row for row in body if second is None or row < second]
    table = table_of(sheet, header, titles, body, _sample(sheet, body, is_task))
    shared = {index: group for index, group in enumerate(groups) if groups.count(group) > 1}
    columns = [replace(column, group=shared.get(column.index, "")) for column in table.columns]
    return replace(table, columns=columns, second_header=second)


def upright(sheet: Sheet) -> Sheet:
    """The sheet, turned if its tasks are columns. Its rows then begin with `Task`, `Time` and the like."""
    used = [row for row in sheet.used if len(filled(sheet.rows[row])) > 2]
    wide = [filled(sheet.rows[row]) for row in used]
    if not 1 < len(wide) <= _MOST_FIELDS or any(role_of(cell.text) == "time" for cell in wide[0][1:]):
        return sheet
    labels = [cells[0].text for cells in wide]
    times = [cells for cells in wide if _is_time_label(cells[0].text) and all(map(is_time, cells[1:]))]
    known = (
        role_of(label) != "unknown" or _is_time_label(label) or has_word(label, "allowance")
        for label in labels
    )
    has_headers = all(known) and len(set(labels)) == len(labels)
    if not (times and has_headers and role_of(labels[0]) in ("id", "task", "number", "description")):
        return sheet
    sheet.warn("the tasks stand in columns, so the table was turned: its row 1 counts as column A, and so on")
    return sheet.transposed(used[0])


def _is_time_label(text: str) -> bool:
    is_reading = text[-1].isdigit() and is_label(text.rstrip("0123456789"), "reading", "time")
    return is_reading or is_unit(text) or is_label(text, "time", "beside_total", "task", "standard")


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
    is_spread, columns = has_maximum(titles), []
    for index in sorted(indices | {index for index, title in enumerate(titles) if title}):
        title = titles[index] if index < len(titles) else ""
        unit = unit_of(re.sub(r"(?i)(?<![(\[])min\b", "", title) if is_spread else title)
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
