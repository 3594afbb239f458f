"""The largest table that we read. Each limit is checked before the cells are loaded."""

from tdalbpc.importers.table.sheet import Sheet
from tdalbpc.limits import MAX_TASKS

# Rows that hold anything: the tasks, and room for headings and totals.
MAX_ROWS = MAX_TASKS + 10_000
# A file of precedences has a row for each pair, and a line has a few pairs for each task.
MAX_PRECEDENCE_ROWS = 5 * MAX_TASKS
# Blank rows included. No spreadsheet has more.
MAX_LINES = 2**20
MAX_COLUMNS = 2_000
# The rectangle from A1 to the last row and column, since that is what a workbook's reader allocates.
MAX_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 256 * 2**20


class TooLarge(Exception):
    """A sheet that passes a limit. Whoever catches it knows which sheet."""

    def __init__(self, message: str, hint: str = "copy the task table to a file of its own") -> None:
        super().__init__(message)
        self.hint = hint

    def in_place_of(self, sheet: Sheet) -> Sheet:
        """An empty sheet that carries the refusal, so that the other sheets can still be read."""
        refusal = sheet.error("E601", str(self), self.hint)
        return Sheet(sheet.file, sheet.name, [], sheet.hidden, refusal=refusal)


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        hint = "each task is a row: remove the columns that are not needed"
        raise TooLarge(f"the table has more than the limit of {MAX_COLUMNS:,} columns", hint)


def check_rows(count: int, most: int) -> None:
    if count > most:
        hint = f"a line has at most {MAX_TASKS:,} tasks: remove other rows, or balance it in sections"
        raise TooLarge(f"the table has more than the limit of {most:,} rows", hint)
