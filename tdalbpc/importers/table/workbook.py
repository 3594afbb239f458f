"""Reads the sheets of an xlsx, xlsm, xlsb, xls or ods workbook."""

import datetime
import io
import re
import zipfile
from decimal import Decimal
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.importers.table.sheet import BLANK, Cell, Row, Sheet, text_cell

MAX_CELLS = 5_000_000

_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>/]*>.*?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>()'
)
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"')


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        markup = _sheet_markup(data)
        return [
            _sheet(file, book.get_sheet_by_name(about.name), about.visible, markup.get(about.name, b""))
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except (SpecError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the Rust reader is not an Exception
        hint = "remove any password, and save it again as .xlsx or CSV"
        raise SpecError(Diagnostic("E601", f"unreadable workbook: {error}", hint=hint, place=file)) from None


def _sheet(file: str, source: CalamineSheet, visible: SheetVisibleEnum, markup: bytes) -> Sheet:
    hidden_rows = frozenset(int(row) - 1 for row in _HIDDEN_ROW.findall(markup))
    sheet = Sheet(file, source.name, [], visible != SheetVisibleEnum.Visible, hidden_rows)
    last_row, last_column = source.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > MAX_CELLS:
        message = f"the sheet spans more than the limit of {MAX_CELLS:,} cells"
        raise sheet.error("E601", message, "copy the task table to a workbook of its own")
    sheet.rows.extend([_cell(value) for value in row] for row in source.to_python(skip_empty_area=False))
    _mark_errors(sheet.rows, markup)
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        for row in range(top, min(bottom + 1, len(sheet.rows))):
            for column in range(left, min(right + 1, len(sheet.rows[row]))):
                if (row, column) != (top, left):
                    sheet.rows[row][column] = sheet.cell(top, left)._replace(merged=True)
    return sheet


def _cell(value: object) -> Cell:
    match value:
        case "":
            return BLANK
        case bool():
            return Cell(str(value).upper())
        case int() | float():
            # A spreadsheet shows 15 digits: what lies beyond is the noise of binary arithmetic.
            number = Decimal(f"{value:.15g}")
            return Cell(f"{number:f}", "number") if number.is_finite() else Cell(str(value), "error")
        case datetime.time():
            return _cell(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
        case datetime.timedelta():
            return Cell(f"{value.total_seconds():.3f}".rstrip("0").rstrip("."), "clock")
        case datetime.date():
            return Cell(value.isoformat(), "date")
    return text_cell(str(value))


def _sheet_markup(data: bytes) -> dict[str, bytes]:
    """The XML of each xlsx sheet. Calamine does not tell of hidden rows, and reads `#REF!` as blank."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): "xl/" + re.sub("^/?xl/", "", link.get("Target", "")) for link in links}
        return {
            sheet.attrib["name"]: archive.read(parts[link])
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and parts.get(link) in names
        }


def _mark_errors(rows: list[Row], markup: bytes) -> None:
    for letters, number, text in (*_ERROR.findall(markup), *_UNCALCULATED.findall(markup)):
        row, column = int(number) - 1, -1
        for code in letters:
            column = (column + 1) * 26 + code - ord("A")
        if row < len(rows):
            rows[row] += [BLANK] * (column + 1 - len(rows[row]))
            rows[row][column] = Cell(text.decode() or "#UNCALCULATED", "error")
