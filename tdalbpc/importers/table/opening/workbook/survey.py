"""What we must know of a sheet before Calamine loads it, and what Calamine does not tell.

Calamine allocates the whole rectangle that a sheet spans, and ends the process if it cannot. It reads a
formula's error as a blank cell, and does not say which rows are hidden or grouped, or which cells are
indented or shown as percentages.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from xml.etree import ElementTree
from zipfile import ZipFile

from tdalbpc.importers.table.limits import (
    MAX_CELLS,
    MAX_LINES,
    MAX_UNPACKED_BYTES,
    TooLarge,
    check_columns,
    check_rows,
)
from tdalbpc.importers.table.sheet import UNCALCULATED, Sheet, letter


@dataclass
class Survey:
    """Rows and columns count from 0."""

    most_rows: int
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)  # from cell formats and grouped rows
    percentages: set[tuple[int, int]] = field(default_factory=set)
    refusal: TooLarge | None = None
    # In a workbook that may never have been calculated: the formulas that hold what a writer stores in place
    # of a result, and whether any holds something else.
    placeholders: set[tuple[int, int]] = field(default_factory=set)
    has_results: bool = False
    _rows: set[int] = field(default_factory=set)
    _columns: set[int] = field(default_factory=set)
    _lowest: tuple[int, int] = (0, 0)
    _rightmost: tuple[int, int] = (0, 0)

    def add_formula(self, row: int, column: int, is_placeholder: bool) -> None:
        if is_placeholder:
            self.placeholders.add((row, column))
        else:
            self.has_results = True

    def add(self, row: int, column: int) -> None:
        """Note a cell that holds something, and stop at the first that passes a limit."""
        if row in self._rows and column in self._columns:
            return
        self._rows.add(row)
        self._columns.add(column)
        check_columns(len(self._columns))
        check_rows(len(self._rows), self.most_rows)
        if row > self._lowest[0]:
            self._lowest = (row, column)
        if column > self._rightmost[1]:
            self._rightmost = (row, column)
        if (self._lowest[0] + 1) * (self._rightmost[1] + 1) > MAX_CELLS or row >= MAX_LINES:
            corners = dict.fromkeys(f"{letter(c)}{r + 1}" for r, c in (self._rightmost, self._lowest))
            far = " and ".join(corners)
            message = f"the sheet reaches to {far}, and so spans more than the limit of {MAX_CELLS:,} cells"
            raise TooLarge(message, "delete what lies outside the table, or copy the table to a new workbook")


def with_formulas(sheet: Sheet, survey: Survey, workbook: Iterable[Survey]) -> Sheet:
    """A writer that stored a result for one formula has likely done so for all, and then a 0 may be true."""
    empty = frozenset(place for place, text in survey.errors.items() if text == UNCALCULATED)
    if any(each.has_results for each in workbook):
        return replace(sheet, uncalculated=empty, doubtful=frozenset(survey.placeholders))
    return replace(sheet, uncalculated=empty | survey.placeholders)


def shows_percent(number_format: str) -> bool:
    """A sign in quotes, or after a backslash, is only text."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def unpacked(archive: ZipFile, part: str) -> bytes:
    check_unpacked_size(archive.getinfo(part).file_size)
    return archive.read(part)


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TooLarge(f"the cells unpack to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")


def linked_parts(archive: ZipFile, index: str) -> Iterator[tuple[str, str]]:
    """The id of each link in an xlsx or xlsb workbook, with the part that it names in any case."""
    parts = {part_key(name): name for name in archive.namelist()}
    for link in ElementTree.fromstring(unpacked(archive, parts[f"xl/_rels/{index}.rels"])):
        if part := parts.get("xl/" + re.sub("^/?xl/", "", part_key(link.get("Target", "")))):
            yield link.get("Id", ""), part


def part_key(name: str) -> str:
    return name.lower().replace("\\", "/")
