"""Reads an xls workbook with xlrd. Calamine hides its errors, and may end the process on a damaged one."""

import datetime
import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from tdalbpc.importers.table.limits import TooLarge
from tdalbpc.importers.table.opening.workbook.survey import Survey, shows_percent, with_formulas
from tdalbpc.importers.table.sheet import Cell, Sheet, cell_of, fill_merged

_NO_VALUE = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
_FORMULA, _WRITER, _EXCEL_ENGINE, _BEGIN = 0x6, 0x5C, 0x1C1, 0x809  # Formula, WriteAccess, RecalcId and BOF
_PLACEHOLDERS = (bytes(8), b"\3\0\0\0\0\0\xff\xff")  # 0, and the empty text


def read_xls(file: str, data: bytes, most_rows: int) -> Iterator[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    surveys = _survey_formulas(data, book.nsheets, most_rows)
    for source, survey in zip(book.sheets(), surveys, strict=True):
        hidden_rows = frozenset(row for row, about in source.rowinfo_map.items() if about.hidden)
        sheet = Sheet(file, source.name, [], bool(source.visibility), hidden_rows)
        try:
            _check_size(source, survey)
        except TooLarge as refusal:
            yield refusal.in_place_of(sheet)
            continue
        sheet.rows.extend([_cell(cell, book) for cell in row] for row in source.get_rows())
        for top, below, left, beside in source.merged_cells:
            fill_merged(sheet, range(top, below), range(left, min(beside, source.ncols)))
        yield with_formulas(sheet, survey, surveys)


def _survey_formulas(data: bytes, sheets: int, most_rows: int) -> list[Survey]:
    """xlrd does not tell formulas from values, so this reads the records ([MS-XLS]).

    No flag says that a workbook was never calculated, but Excel and LibreOffice each leave their mark.
    """
    stream = xlrd.compdoc.CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    surveys, number, position = [Survey(most_rows) for _ in range(sheets)], -1, 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        body, position = stream[position + 4 : position + 4 + size], position + 4 + size
        if kind == _EXCEL_ENGINE or (kind == _WRITER and body[3:7] == b"Calc"):
            break
        if kind == _BEGIN and body[2:4] == b"\x10\0":  # of a worksheet
            number += 1
        elif kind == _FORMULA and 0 <= number < sheets:
            row, column = struct.unpack_from("<HH", body)
            surveys[number].add_formula(row, column, body[6:14] in _PLACEHOLDERS)
    return surveys


def _check_size(source: Any, survey: Survey) -> None:
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind not in _NO_VALUE:
                survey.add(row, column)


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(cell.value, "#ERROR"), "error")
    if cell.ctype not in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
    pattern = getattr(book.format_map.get(book.xf_list[cell.xf_index].format_key), "format_str", "") or ""
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return cell_of(cell.value)._replace(percent=shows_percent(pattern))
    try:
        # A format such as [h]:mm shows a length of time, which may be over a day.
        if cell.value < 1 or re.search(r"(?i)\[(h+|m+|s+)\]", pattern):
            return cell_of(datetime.timedelta(days=cell.value))
        return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
    except (OverflowError, ValueError):
        return cell_of(cell.value)
