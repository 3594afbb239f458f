"""Reads the sheets of an xlsx, xlsm, xlsb, xls or ods workbook."""

import datetime
import io
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.importers.table.sheet import BLANK, Cell, Sheet, text_cell
from tdalbpc.importers.table.unreported import Unreported, unreported

MAX_CELLS = 5_000_000


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        more = unreported(data)
        return [
            _sheet(
                file, book.get_sheet_by_name(about.name), about.visible, more.get(about.name, Unreported())
            )
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except (SpecError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the Rust reader is not an Exception
        hint = "remove any password, and save it again as .xlsx or CSV"
        raise SpecError(Diagnostic("E601", f"unreadable workbook: {error}", hint=hint, place=file)) from None


def _sheet(file: str, source: CalamineSheet, visible: SheetVisibleEnum, more: Unreported) -> Sheet:
    sheet = Sheet(file, source.name, [], visible != SheetVisibleEnum.Visible, more.hidden_rows)
    last_row, last_column = source.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > MAX_CELLS:
        message = f"the sheet spans more than the limit of {MAX_CELLS:,} cells"
        raise sheet.error("E601", message, "copy the task table to a workbook of its own")
    sheet.rows.extend([_cell(value) for value in row] for row in source.to_python(skip_empty_area=False))
    for row, column, text in more.errors:
        if row < len(sheet.rows):
            sheet.rows[row] += [BLANK] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = Cell(text, "error")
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
