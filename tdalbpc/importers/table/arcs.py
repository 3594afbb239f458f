"""Precedences that are kept apart from the tasks: a row for each pair, or for each task with its list."""

import re
from dataclasses import dataclass

from tdalbpc.importers.table.layout import Column, table_of
from tdalbpc.importers.table.sheet import Sheet, filled, listed
from tdalbpc.importers.table.words import ARC_END, ARC_START, is_total, plain, role_of

_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Arcs:
    """Where `titled` is false, only the order of the columns says which task comes first."""

    sheet: Sheet
    rows: list[int]
    before: Column
    after: Column
    titled: bool

    def names(self) -> list[str]:
        texts = (text for column in (self.before, self.after) for text in column.texts)
        return [name.strip() for text in texts for name in re.split("[,;]", text) if name.strip()]


def titled_arcs(sheet: Sheet) -> Arcs | None:
    """The precedences under headers that give their direction."""
    used = _used(sheet)
    for position, header in enumerate(used[:_HEADER_WITHIN]):
        body = [row for row in used[position + 1 :] if not is_total(filled(sheet.rows[row])[0].text)]
        table = table_of(sheet, header, [cell.text for cell in sheet.rows[header]], body, body)
        starts = table.having("predecessors") or [c for c in table.columns if _says(ARC_START, c.header)]
        ends = table.having("successors") or [c for c in table.columns if _says(ARC_END, c.header)]
        if starts and starts[0].role != "predecessors":  # beside `Before`, `After` is the later task
            ends = ends or table.having("predecessors")
        if [plain(column.header) for column in starts] == ["after"]:
            earlier = [column for column in table.columns if plain(column.header) == "before"]
            starts, ends = (earlier, starts) if earlier else (starts, ends)
        tasks = [column for column in table.having("id", "task", "number") if column not in starts + ends]
        if starts and tasks and starts[0].role == "predecessors":
            ends = tasks
        before, after = starts or tasks, ends or tasks
        if (starts or ends) and len(before) == len(after) == 1 and before != after:
            return Arcs(sheet, body, before[0], after[0], True)
    return None


def read_arcs(sheet: Sheet) -> Arcs:
    """With no header that says otherwise, two columns are pairs, the earlier task first."""
    if arcs := titled_arcs(sheet):
        return arcs
    rows = [row for row in _used(sheet) if len(filled(sheet.rows[row])) > 1]
    table = table_of(sheet, None, [], rows, rows)
    columns = [column for column in table.columns if set(column.texts) - {"", "->", "→"}]
    if len(columns) != 2:
        message = f"cannot tell which columns hold the precedences: {listed(columns) or 'there are none'}"
        raise sheet.error("E604", message, "head two columns 'from' and 'to', or 'task' and 'predecessors'")
    return Arcs(sheet, rows, columns[0], columns[1], False)


def _used(sheet: Sheet) -> list[int]:
    return [number for number, row in enumerate(sheet.rows) if filled(row)]


def _says(words: re.Pattern[str], header: str) -> bool:
    """A single letter is a header only in lower case: `A` and `J` are tasks."""
    match = words.search(plain(header))
    if match and len(match[0]) == 1:
        return header in ("i", "j", "a", "à")
    return bool(match) and role_of(header) in ("unknown", "task", "id", "other")
