"""A grid of cells, whatever kind of file it came from, and the names of places in it."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from tdalbpc.errors import Diagnostic, SpecError, TdalbpcWarning
from tdalbpc.syntax.text import clean_lines


class Cell(NamedTuple):
    """A `clock` cell holds seconds. A `merged` cell repeats the first cell of its merged range.

    `indent` counts the spaces that stood before the text, and the levels by which a workbook indents it.
    """

    text: str = ""
    kind: Literal["text", "number", "clock", "date", "error"] = "text"
    merged: bool = False
    indent: int = 0


_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋", "0123456789.+")
BLANK = Cell()
Row = list[Cell]


def text_cell(text: str) -> Cell:
    """Line breaks are kept, because they can separate the ids of a list."""
    if not text:
        return BLANK
    indent = len(text) - len(text.lstrip())
    if not (text.isascii() and text.isprintable()):
        text = "\n".join(line.strip() for line in clean_lines(text))
        text = text.translate(_FULL_WIDTH)
    return Cell(text.strip(), "text", False, indent)


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell.text and not cell.merged]


def letter(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    more, last = divmod(column, 26)
    return (letter(more - 1) if more else "") + chr(ord("A") + last)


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

    A sheet with a `refusal` was too large to load, and has no rows.
    """

    file: str
    name: str
    rows: list[Row]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    delimiter: str = ""
    refusal: SpecError | None = None

    @cached_property
    def used(self) -> list[int]:
        """The rows that hold anything."""
        return [number for number, row in enumerate(self.rows) if row and filled(row)]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if 0 <= column < len(cells) else BLANK

    def place(self, row: int | None = None, column: int | None = None) -> str:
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

    def warn(self, message: str, row: int | None = None, column: int | None = None) -> None:
        warnings.warn(f"{self.place(row, column)}: {message}", TdalbpcWarning, stacklevel=2)
