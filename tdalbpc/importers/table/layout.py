"""Finds the table in a sheet: its header, if it has one, and the rows that can be tasks."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.sheet import Cell, Row, Sheet, filled, letter, listed
from tdalbpc.importers.table.words import (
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


@dataclass(frozen=True)
class Column:
    """`cells` are those of the table's sample."""

    index: int
    header: str
    role: Role
    unit: str
    cells: tuple[Cell, ...]

    def __str__(self) -> str:
        return f"'{self.header}' ({letter(self.index)})" if self.header else f"column {letter(self.index)}"

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @cached_property
    def holds_times(self) -> bool:
        return sum(map(is_time, self.cells)) * 2 > len(self.cells)


@dataclass(frozen=True)
class Table:
    """`body` is every row below the header that holds anything; `sample` is those that are surely tasks."""

    sheet: Sheet
    header: int | None
    body: list[int]
    sample: list[int]
    columns: list[Column]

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


def find_table(sheet: Sheet) -> Table:
    used = [number for number, row in enumerate(sheet.rows) if filled(row)]
    header = _find_header(sheet, used)
    if header is None:
        titles: list[str] = []
        body = used[next((k for k, row in enumerate(used) if _starts_table(sheet.rows[row])), len(used)) :]
    else:
        last, titles = _titles(sheet, header)
        repeated = [cell.text for cell in filled(sheet.rows[header])]
        body = [row for row in used if row > last and [c.text for c in filled(sheet.rows[row])] != repeated]
    return table_of(sheet, header, titles, body, _sample(sheet, body))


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


def _starts_table(row: Row) -> bool:
    return is_record(row) and not is_pace(label_of(row)) and not label_of(row).endswith(":")


def _find_header(sheet: Sheet, used: list[int]) -> int | None:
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
            or not any(map(is_record, below))
        ):
            continue
        above = [sheet.rows[row] for row in used[:position][-1:]]
        if not sure and any(
            _starts_table(row) and len(filled(row)) >= len(cells) + known // 2 for row in above
        ):
            continue  # a task that lacks its time
        if (score := (known if known > 1 and "time" in roles else 0, len(cells))) > best_score:
            best, best_score = number, score
    return best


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


def _sample(sheet: Sheet, body: list[int]) -> list[int]:
    records = [row for row in body if is_record(sheet.rows[row])]
    totals = {row for row in body if is_total(label_of(sheet.rows[row]))}
    end = max(totals, default=len(sheet.rows))
    records = [row for row in records if row not in totals]
    sure = [row for row in records if row < end and not is_note(label_of(sheet.rows[row]))]
    return sure or records
