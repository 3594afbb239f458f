"""Reads an xls workbook with xlrd. Calamine hides its errors, and may end the process on a damaged one."""

import datetime
import io
import re
from collections.abc import Iterator
from typing import Any

import xlrd

from tdalbpc.importers.table.limits import TooLarge
from tdalbpc.importers.table.sheet import Cell, Sheet
from tdalbpc.importers.table.workbook.cells import cell_of, fill_merged
from tdalbpc.importers.table.workbook.survey import Survey

_NO_VALUE = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def read_xls(file: str, data: bytes, most_rows: int) -> Iterator[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    for source in book.sheets():
        hidden_rows = frozenset(row for row, about in source.rowinfo_map.items() if about.hidden)
        sheet = Sheet(file, source.name, [], bool(source.visibility), hidden_rows)
        try:
            _check_size(source, Survey(most_rows))
        except TooLarge as refusal:
            yield refusal.in_place_of(sheet)
            continue
        sheet.rows.extend([_cell(cell, book) for cell in row] for row in source.get_rows())
        for top, below, left, beside in source.merged_cells:
            fill_merged(sheet, range(top, below), range(left, min(beside, source.ncols)))
        yield sheet


def _check_size(source: Any, survey: Survey) -> None:
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind not in _NO_VALUE:
                survey.add(row, column)


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(cell.value, "#ERROR"), "error")
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
    pattern = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    try:
        # A format such as [h]:mm shows a length of time, which may be over a day.
        if cell.value < 1 or re.search(r"(?i)\[(h+|m+|s+)\]", pattern):
            return cell_of(datetime.timedelta(days=cell.value))
        return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
    except (OverflowError, ValueError):
        return cell_of(cell.value)
