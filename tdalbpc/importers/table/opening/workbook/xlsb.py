"""Surveys the sheets of an xlsb workbook, whose parts are sequences of binary records ([MS-XLSB])."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from tdalbpc.importers.table.limits import TooLarge
from tdalbpc.importers.table.opening.workbook.survey import Survey, linked_parts, unpacked

_ROW, _SHEET, _CALCULATION = 0, 156, 157  # BrtRowHdr, BrtBundleSh and BrtCalcProp
_FORMULAS = (8, 9, 10)  # BrtFmlaString, BrtFmlaNum and BrtFmlaBool
_FILLED_CELLS = range(2, 12)  # BrtCellRk to BrtFmlaError
_ERROR_CELLS = (3, 11)  # BrtCellError and BrtFmlaError


def survey_xlsb(archive: ZipFile, most_rows: int) -> dict[str, Survey]:
    parts = dict(linked_parts(archive, "workbook.bin"))
    surveys, is_stale = {}, False
    for kind, body in _records(unpacked(archive, "xl/workbook.bin")):
        if kind == _SHEET:
            link, rest = _text(body[8:])  # after the sheet's state and number
            if link not in parts:
                raise ValueError("a sheet is missing")
            survey = surveys[_text(rest)[0]] = Survey(most_rows)
            try:
                _survey_sheet(unpacked(archive, parts[link]), survey)
            except TooLarge as refusal:
                survey.refusal = refusal
        elif kind == _CALCULATION:
            is_stale = any(flags & 1 for flags in body[24:25])  # fFullCalcOnLoad
    for survey in () if is_stale else surveys.values():
        survey.placeholders.clear()
    return surveys


def _survey_sheet(data: bytes, survey: Survey) -> None:
    from xlrd import error_text_from_code  # the codes are those of xls

    row = 0
    for kind, body in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _FILLED_CELLS:
            (column,) = struct.unpack_from("<I", body)
            survey.add(row, column)
            if kind in _ERROR_CELLS:  # the code follows the column and the style
                survey.errors[row, column] = error_text_from_code.get(body[8], "#ERROR")
            elif kind in _FORMULAS:
                survey.add_formula(row, column, kind == 9 and not any(body[8:16]))


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _number(data, position)
        size, position = _number(data, position)
        yield kind, data[position : position + size]
        position += size


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first. The eighth says that another byte follows."""
    value = 0
    for shift in (0, 7, 14, 21):
        byte, position = data[position], position + 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value, position


def _text(data: bytes) -> tuple[str, bytes]:
    """A length and that many UTF-16 characters, and what follows them."""
    end = 4 + 2 * struct.unpack_from("<I", data)[0]
    return data[4:end].decode("utf-16-le"), data[end:]
