"""Makes cells of the values that a workbook's reader gives."""

import datetime
from decimal import Decimal

from tdalbpc.importers.table.sheet import BLANK, Cell, Sheet, text_cell


def cell_of(value: object) -> Cell:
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
