"""A grid of cells, whatever kind of file it came from, and the names of places in it."""

import datetime
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, reduce
from typing import Literal, NamedTuple

from tdalbpc.errors import Diagnostic, SpecError, TdalbpcWarning
from tdalbpc.syntax.text import clean_lines
from tdalbpc.syntax.times import LONGEST_NUMBER


class Cell(NamedTuple):
    """A `clock` cell holds seconds. A `merged` cell repeats the first cell of its merged range.

    `indent` counts the spaces that stood before the text, and the levels by which a workbook indents it.
    `written` is the text as it stands in the file, if that differs by more than such spaces.
    `percent` says that a workbook shows the number 0.85 as 85%.
    """

    text: str = ""
    kind: Literal["text", "number", "clock", "date", "error"] = "text"
    merged: bool = False
    indent: int = 0
    written: str = ""
    percent: bool = False


_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋", "0123456789.+")
BLANK = Cell()
UNCALCULATED = "#UNCALCULATED"  # the text of a formula with no stored value
Row = list[Cell]


def text_cell(text: str) -> Cell:
    """Line breaks are kept, because they can separate the ids of a list."""
    if not text:
        return BLANK
    indent, clean = len(text) - len(text.lstrip()), text.strip()
    if not (text.isascii() and text.isprintable()):
        clean = "\n".join(line.strip() for line in clean_lines(text)).translate(_FULL_WIDTH).strip()
    return Cell(clean, "text", False, indent, "" if clean == text.strip() else text.strip())


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell.text and not cell.merged]


def letter(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    more, last = divmod(column, 26)
    return (letter(more - 1) if more else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return reduce(lambda number, each: number * 26 + ord(each) - ord("A") + 1, letters.upper(), 0) - 1


def listed(items: Iterable[object], most: int = 8) -> str:
    words = list(map(str, items))
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if words[most:] else "")


def name_rows(rows: Iterable[int]) -> str:
    """`row 3` or `rows 3, 7`, for rows that are counted from 0."""
    numbers = sorted({row + 1 for row in rows})
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows and columns count from 0. A text file is one sheet with no name, and may have a delimiter.

    A sheet with a `refusal` was too large to load, and has no rows. `uncalculated` has the row and column of
    each formula that no spreadsheet has calculated, and `doubtful` of each whose 0 may be no result.
    A `turned` sheet has the file's columns as its rows.
    """

    file: str
    name: str
    rows: list[Row]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    delimiter: str = ""
    refusal: SpecError | None = None
    uncalculated: frozenset[tuple[int, int]] = frozenset()
    doubtful: frozenset[tuple[int, int]] = frozenset()
    turned: bool = False

    @cached_property
    def used(self) -> list[int]:
        """The rows that hold anything."""
        return [number for number, row in enumerate(self.rows) if row and filled(row)]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if 0 <= column < len(cells) else BLANK

    def transposed(self, top: int = 0) -> "Sheet":
        """With its columns as rows. What stands above the row `top` is left out."""
        used = [row for row in self.used if row >= top]
        rows = [
            [BLANK] * (used[-1] + 1) for _ in range(max((len(self.rows[row]) for row in used), default=0))
        ]
        for row in used:
            for column, cell in enumerate(self.rows[row]):
                rows[column][row] = cell
        return replace(
            self,
            rows=rows,
            turned=True,
            hidden_rows=frozenset(),
            uncalculated=frozenset((column, row) for row, column in self.uncalculated),
            doubtful=frozenset((column, row) for row, column in self.doubtful),
        )

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if self.turned:
            row, column = None if column is None or column < 0 else column, row
        parts = [self.file, f"sheet '{self.name}'" if self.name else ""]
        parts += [
            "" if row is None else f"row {row + 1}",
            "" if column is None or column < 0 else f"column {letter(column)}",
        ]
        return ", ".join(filter(None, parts))

    def error(
        self, code: str, message: str, hint: str, row: int | None = None, column: int | None = None
    ) -> SpecError:
        return SpecError(Diagnostic(code, message, hint=hint, place=self.place(row, column)))

    def check_calculated(self, cells: Iterable[tuple[int, int | None]]) -> None:
        """Refuse to read these cells, each a row and a column, if a formula among them has no result."""
        read = set(cells) if self.uncalculated or self.doubtful else set()
        hint = (
            "open the file in a spreadsheet and save it; in LibreOffice, recalculate and save (Ctrl+Shift+F9)"
        )
        if found := sorted(place for place in self.uncalculated if place in read):
            message = f"this formula has no value{_others(found)}: no spreadsheet has calculated it"
            shown = self.cell(*found[0]).text or "empty"
            raise self.error("E605", f"{message}, so it reads as {shown}", hint, *found[0])
        if found := sorted(place for place in self.doubtful if place in read):
            self.warn(f"this formula{_others(found)} may not have been calculated; if so, {hint}", *found[0])

    def warn(self, message: str, row: int | None = None, column: int | None = None) -> None:
        warnings.warn(f"{self.place(row, column)}: {message}", TdalbpcWarning, stacklevel=2)


def _others(cells: list[tuple[int, int]]) -> str:
    return f" (like {listed(f'{letter(column)}{row + 1}' for row, column in cells[1:])})" if cells[1:] else ""


def cell_of(value: object) -> Cell:
    match value:
        case "":
            return BLANK
        case bool():
            return Cell(str(value).upper())
        case Decimal() if value.is_finite() and abs(value.adjusted()) < LONGEST_NUMBER:
            return Cell(f"{value:f}", "number")
        case int() | float():
            # A spreadsheet shows 15 digits: what lies beyond is the noise of binary arithmetic.
            number = Decimal(f"{value:.15g}")
            return Cell(f"{number:f}", "number") if number.is_finite() else Cell(str(value), "error")
        case datetime.time():
            return cell_of(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
        case datetime.timedelta():
            return Cell(f"{value.total_seconds():.3f}".rstrip("0").rstrip("."), "clock")
        case datetime.date():
            return Cell(value.isoformat().removesuffix("T00:00:00"), "date")
    return text_cell(str(value))


def put(sheet: Sheet, row: int, column: int, cell: Cell) -> None:
    sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
    sheet.rows[row] += [BLANK] * (column + 1 - len(sheet.rows[row]))
    sheet.rows[row][column] = cell


def fill_merged(sheet: Sheet, rows: range, columns: range) -> None:
    """Repeat the first cell of a merged range in its other cells. Blank rows stay blank."""
    for row in range(rows.start, min(rows.stop, len(sheet.rows))):
        for column in columns if sheet.rows[row] else ():
            if (row, column) != (rows.start, columns.start):
                put(sheet, row, column, sheet.cell(rows.start, columns.start)._replace(merged=True))
