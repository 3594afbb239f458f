"""Tells the rows that are tasks from headings, totals and signatures."""

import re

from tdalbpc.importers.table.columns import Columns
from tdalbpc.importers.table.durations import is_time
from tdalbpc.importers.table.headers import label_of
from tdalbpc.importers.table.layout import ROW_NUMBERS, Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import filled
from tdalbpc.importers.table.words import is_error, is_note, is_pace, is_total, is_volume


class Rows:
    """A row that might be a task counts as one, so that what it lacks is reported and it is never dropped."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._sheet, self._columns = table.sheet, columns
        self.tasks: list[int] = []
        self.totals: list[int] = []
        self.skipped: list[int] = []
        self.continued: dict[int, int] = {}  # a row that only lists more links, and its task's row
        self._numbered = columns.id.index == ROW_NUMBERS
        complete = [row for row in table.sample if self._id(row) and self._has_time(row)]
        if sum(_shape(self._id(row)) == "w" for row in complete) * 4 <= len(complete):
            # Words below coded tasks are a footer, in whatever language.
            while complete and _shape(self._id(complete[-1])) == "w" and not self._has_links(complete[-1]):
                complete.pop()
        self._last = max(complete, default=-1)
        self._shapes = {_shape(self._id(row)) for row in complete}
        self._ids = Ids(columns.id.cells)
        self._closed = False  # whether the footer has begun
        for row in table.body:
            self._sort(row)

    def _sort(self, row: int) -> None:
        label = label_of(self._sheet.rows[row])
        if is_total(label) and not (self._id(row) and self._has_links(row)):
            self.totals.append(row)
            self._closed = row > self._last
        elif self.tasks and not self._numbered and self._continues(row):
            self.continued[row] = self.tasks[-1]
        elif self._counts_as_task(row, label):
            self.tasks.append(row)
        elif self._has_time(row) and len(filled(self._sheet.rows[row])) == 1:
            self.totals.append(row)
        else:
            self.skipped.append(row)
            self._closed = row > self._last
            if self._has_time(row) and (not is_note(label) or self._is_filled_like_a_task(row)):
                self._sheet.warn(f"'{label}' has a time but does not look like a task, and was left out", row)

    def _is_filled_like_a_task(self, row: int) -> bool:
        """A note is a label and a figure. An operation called `Cycle` has its machine as well."""
        if not self.tasks or row > self._last + 1:
            return False
        return len(filled(self._sheet.rows[row])) >= max(3, len(filled(self._sheet.rows[self.tasks[-1]])))

    def _continues(self, row: int) -> bool:
        cells = [self._sheet.cell(row, column.index) for column in (self._columns.id, *self._columns.times)]
        adjacent = row - 1 == self.tasks[-1] or row - 1 in self.continued
        only_links = len(filled(self._sheet.rows[row])) == 1 and self._has_links(row)
        inside = cells[0].merged or (only_links and row < self._last)
        return adjacent and inside and not filled(cells) and self._id(row) in ("", self._id(row - 1))

    def _counts_as_task(self, row: int, label: str) -> bool:
        if not any(cell.text.strip("-–—") for cell in self._sheet.rows[row]):
            return False  # a row of dashes
        if self._columns.models and is_volume(label) and not self._has_links(row):
            return False
        if self._has_error(row) and not is_note(label):
            return True
        if self._numbered:
            return self._is_numbered_task(row, label)
        return self._is_late_task(row, label) if row > self._last else self._is_task(row, label)

    def _is_numbered_task(self, row: int, label: str) -> bool:
        """With no ids to go by. To leave out a task would also shift the number of every later one."""
        if is_pace(label) or (is_note(label) and row >= self._last and not self._has_links(row)):
            return False
        if self._has_time(row) or self._has_links(row):
            return True
        is_footer = row > self._last and (self._closed or not filled(self._sheet.rows[row - 1]))
        return not (is_footer or self._is_heading(row, label))

    def _is_heading(self, row: int, label: str) -> bool:
        cells = self._sheet.rows[row]
        is_banner = len(filled(cells)) == 1 and any(cell.merged for cell in cells)
        return is_banner or label.endswith(":") or label.startswith("#") or is_note(label)

    def _is_task(self, row: int, label: str) -> bool:
        """For a row above the last sure task."""
        shape, cells = _shape(self._id(row)), filled(self._sheet.rows[row])
        like_others = shape in self._shapes
        if (like_others and shape != "w") or "9" in shape or self._follows_a_task(row):
            return True
        if self._has_time(row):
            return len(cells) > 1 and not is_pace(label)
        if self._is_heading(row, label):
            return False
        return self._has_links(row) or like_others or (len(cells) > 1 and bool(self._id(row)))

    def _is_late_task(self, row: int, label: str) -> bool:
        """For a row below the last sure task, where footers are the rule."""
        shape = _shape(self._id(row))
        if self._follows_a_task(row):
            return True
        if is_note(label) and not (self._has_time(row) and shape in self._shapes and " " in label):
            return False
        if shape != "w" and shape in self._shapes:
            return True
        if self._closed or not filled(self._sheet.rows[row - 1]):
            return False
        return (shape != "w" or shape in self._shapes) and not is_pace(label) and self._is_task(row, label)

    def _follows_a_task(self, row: int) -> bool:
        texts = [self._sheet.cell(row, column.index).text for column in self._columns.links]
        names = (name for text in texts for name in (text, *re.split(r"[,;\s\[\]]+", text)))
        return self._has_links(row) and any(map(self._ids.find, names))

    def _id(self, row: int) -> str:
        """A table that is numbered by its rows has no ids yet, and all its rows with a time are alike."""
        if self._numbered:
            return "1" * self._has_time(row)
        return self._sheet.cell(row, self._columns.id.index).text

    def _has_time(self, row: int) -> bool:
        return any(is_time(self._sheet.cell(row, column.index)) for column in self._columns.times)

    def _has_error(self, row: int) -> bool:
        """Whether a broken formula stands for the id. In a text file too, `#REF!` is no comment."""
        cell = self._sheet.cell(row, self._columns.id.index)
        return cell.kind == "error" or is_error(cell.text)

    def _has_links(self, row: int) -> bool:
        return bool(filled([self._sheet.cell(row, column.index) for column in self._columns.links]))


def _shape(name: str) -> str:
    """`OP-10` and `QC-7` have one shape. All that holds a word of four letters has the shape `w`."""
    if re.search(r"[^\W\d_]{4}|[^\x00-\u2e7f]{2}", name):
        return "w"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "A", name))
