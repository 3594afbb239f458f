"""Reads the sheets of an xlsx, xlsm, xlsb, xls or ods workbook."""

import io
from collections.abc import Iterator
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.limits import TooLarge
from tdalbpc.importers.table.opening.workbook.ods import survey_ods
from tdalbpc.importers.table.opening.workbook.survey import Survey, part_key, with_formulas
from tdalbpc.importers.table.opening.workbook.xlsb import survey_xlsb
from tdalbpc.importers.table.opening.workbook.xlsx import survey_xlsx
from tdalbpc.importers.table.sheet import Cell, Sheet, cell_of, fill_merged, put


def read_workbook(file: str, data: bytes, most_rows: int) -> list[Sheet]:
    try:
        if data.startswith(b"PK"):
            return list(_read_archive(file, data, most_rows))
        from tdalbpc.importers.table.opening.workbook.xls import read_xls

        return list(read_xls(file, data, most_rows))
    except (SpecError, TooLarge, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the Rust reader is not an Exception
        # A workbook with a password is never a zip archive.
        hint = "save it again as .xlsx or CSV" + ("" if data.startswith(b"PK") else ", without a password")
        raise Sheet(file, "", []).error("E601", f"unreadable workbook: {error}", hint) from None


def _read_archive(file: str, data: bytes, most_rows: int) -> Iterator[Sheet]:
    with ZipFile(io.BytesIO(data)) as archive:
        parts = set(map(part_key, archive.namelist()))
        if "xl/workbook.xml" in parts:
            data, surveys = survey_xlsx(archive, most_rows)
        elif "xl/workbook.bin" in parts:
            surveys = survey_xlsb(archive, most_rows)
        elif "content.xml" in parts:
            surveys = survey_ods(archive, most_rows)
            for name, survey in surveys.items():
                if survey.refusal:
                    raise Sheet(file, name, []).error("E601", str(survey.refusal), survey.refusal.hint)
        else:
            raise ValueError("this zip archive holds no sheets")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            survey, hidden = surveys[about.name], about.visible != SheetVisibleEnum.Visible
            sheet = Sheet(file, about.name, [], hidden, frozenset(survey.hidden_rows))
            if survey.refusal:
                yield survey.refusal.in_place_of(sheet)
            else:
                sheet = with_formulas(sheet, survey, surveys.values())
                yield _with_cells(sheet, book.get_sheet_by_name(about.name), survey)


def _with_cells(sheet: Sheet, source: CalamineSheet, survey: Survey) -> Sheet:
    values = source.to_python(skip_empty_area=False)
    sheet.rows.extend(list(map(cell_of, row)) if row.count("") < len(row) else [] for row in values)
    for (row, column), text in survey.errors.items():
        put(sheet, row, column, Cell(text, "error"))
    for (row, column), indent in survey.indents.items():
        if row < len(sheet.rows) and (cell := sheet.cell(row, column)).text:
            put(sheet, row, column, cell._replace(indent=cell.indent + indent))
    for row, column in survey.percentages:
        if row < len(sheet.rows) and (cell := sheet.cell(row, column)).kind == "number":
            put(sheet, row, column, cell._replace(percent=True))
    width = max(map(len, sheet.rows), default=0)
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        fill_merged(sheet, range(top, bottom + 1), range(left, min(right + 1, width)))
    return sheet
