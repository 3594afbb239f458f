"""Tells the rows that are tasks from headings, totals and signatures."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.durations import is_time
from tdalbpc.importers.table.finding.headers import label_of
from tdalbpc.importers.table.layout import ROW_NUMBERS, Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import filled
from tdalbpc.importers.table.words import is_error, is_note, is_pace, is_total, is_volume

_WORDS = "w"  # the shape of an id that is words, and no code


@dataclass(frozen=True)
class Rows:
    """`named` are the rows that precedences can name: the tasks, and the summaries that add them up."""

    named: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    continued: dict[int, int] = field(default_factory=dict)  # a row that only lists more links: its task's
    summaries: Mapping[int, list[int]] = field(default_factory=dict)  # each with its tasks, if they are known

    @property
    def tasks(self) -> list[int]:
        return [row for row in self.named if row not in self.summaries]


class _Row:
    """What one row shows by itself. In a table that is numbered by its rows, a time stands for the id."""

    def __init__(self, table: Table, columns: Columns, number: int) -> None:
        sheet = table.sheet
        self.number, self.cells = number, sheet.rows[number]
        self.label, self.width = label_of(self.cells), len(filled(self.cells))
        self.times = [sheet.cell(number, index) for column in columns.times for index in column.indices]
        self.links = filled([sheet.cell(number, column.index) for column in columns.links])
        self.has_time = any(map(is_time, self.times))
        self.id_cell = sheet.cell(number, columns.id.index)
        self.id = "1" * self.has_time if columns.id.index == ROW_NUMBERS else self.id_cell.text
        self.shape = _shape(self.id)
        self.is_note, self.is_pace = is_note(self.label), is_pace(self.label)
        self.after_gap = not filled(sheet.rows[number - 1])

    @property
    def is_heading(self) -> bool:
        is_banner = self.width == 1 and any(cell.merged for cell in self.cells)
        return is_banner or self.label.endswith(":") or self.label.startswith("#") or self.is_note

    def follows(self, ids: Ids) -> bool:
        lists = (cell.text for cell in self.links)
        return any(ids.find(name) for text in lists for name in (text, *re.split(r"[,;\s\[\]]+", text)))


class _Tasks:
    """What the sure tasks are like, against which the other rows are judged.

    A row that might be a task counts as one, so that what it lacks is reported and it is never dropped.
    """

    def __init__(self, table: Table, columns: Columns, rows: Mapping[int, _Row]) -> None:
        sure = [rows[number] for number in table.sample if rows[number].id and rows[number].has_time]
        if sum(row.shape == _WORDS for row in sure) * 4 <= len(sure):
            # Words below coded tasks are a footer, in whatever language.
            while sure and sure[-1].shape == _WORDS and not sure[-1].links:
                sure.pop()
        self.last = sure[-1].number if sure else -1
        self.numbered = columns.id.index == ROW_NUMBERS
        self._shapes = {row.shape for row in sure}
        self._ids, self._has_models = Ids(columns.id.cells), bool(columns.models)

    def include(self, row: _Row, in_footer: bool) -> bool:
        """`in_footer` says that a total or a note already stands between the last sure task and this row."""
        is_dashes = not any(cell.text.strip("-–—") for cell in row.cells)
        is_volumes = self._has_models and is_volume(row.label) and not row.links
        apart = row.number > self.last and (in_footer or row.after_gap)
        judge = self._by_position if self.numbered else self._by_id
        return not (is_dashes or is_volumes) and judge(row, apart)

    def _by_position(self, row: _Row, apart: bool) -> bool:
        """To leave out a task would also shift the number of every later one."""
        is_fact = row.is_pace or (row.is_note and row.number >= self.last and not row.links)
        return not is_fact and (row.has_time or bool(row.links) or not (apart or row.is_heading))

    def _by_id(self, row: _Row, apart: bool) -> bool:
        """A row is a task if it surely is, or if it may be and nothing speaks against it."""
        late, like_others, has_digit = row.number > self.last, row.shape in self._shapes, "9" in row.shape
        # `Target 2` may be a task among `Weld 1` and `Paint 3`.
        late_note = late and row.is_note and not (row.has_time and like_others and " " in row.label)
        surely = (
            row.follows(self._ids)
            or (like_others and row.shape != _WORDS and not late_note)
            or (has_digit and not late)
            or ((row.id_cell.kind == "error" or is_error(row.id)) and not row.is_note)
        )
        untimed = bool(row.links) or like_others or (row.width > 1 and bool(row.id))
        maybe = has_digit or (row.width > 1 if row.has_time else untimed and not row.is_heading)
        against = (
            apart
            or late_note
            or (row.is_pace and (late or row.has_time))
            or (late and row.shape == _WORDS and not like_others)
        )
        return surely or (maybe and not against)


def sort_rows(table: Table, columns: Columns) -> Rows:
    """All roles but that of a summary, which takes the rows' times to tell."""
    rows = {number: _Row(table, columns, number) for number in table.body}
    tasks, found, in_footer = _Tasks(table, columns, rows), Rows(), False
    for number, row in rows.items():
        above = rows[found.named[-1]] if found.named else None
        adjacent = above and (number - 1 == above.number or number - 1 in found.continued)
        if is_total(row.label) and not (row.id and row.links):
            found.totals.append(number)
            in_footer = number > tasks.last
        elif adjacent and not tasks.numbered and _only_lists_links(row, rows[number - 1], tasks.last):
            found.continued[number] = found.named[-1]
        elif tasks.include(row, in_footer):
            found.named.append(number)
        elif row.has_time and row.width == 1:
            found.totals.append(number)
        else:
            found.skipped.append(number)
            in_footer = number > tasks.last
            # A note is a label and a figure. An operation called `Cycle` has its machine as well.
            is_full = above and number <= tasks.last + 1 and row.width >= max(3, above.width)
            if row.has_time and (is_full or not row.is_note):
                message = f"'{row.label}' has a time but does not look like a task, and was left out"
                table.sheet.warn(message, number)
    return found


def _only_lists_links(row: _Row, above: _Row, last: int) -> bool:
    inside = row.id_cell.merged or (row.width == 1 and bool(row.links) and row.number < last)
    return inside and not filled([row.id_cell, *row.times]) and row.id in ("", above.id)


def _shape(name: str) -> str:
    """`OP-10` and `QC-7` have one shape. So has all that holds a word of four letters."""
    if re.search(r"[^\W\d_]{4}|[^\x00-\u2e7f]{2}", name):
        return _WORDS
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "A", name))
