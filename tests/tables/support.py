"""One small line, and the means to write it as every kind of table."""

import re
import shlex
import struct
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from tdalbpc.errors import SpecError
from tdalbpc.importers.table import TableOptions, read_table
from tdalbpc.syntax.parse import loads

CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
HEADER = ["Task", "Time", "Predecessors"]
ROWS = [["A", 12, ""], ["B", 4.5, "A"], ["C", 30, "A"], ["D", 7, "B,C"]]
LINE = {"A": (12, ""), "B": (4.5, "A"), "C": (30, "A"), "D": (7, "B C")}
NUMBERED = {"1": (12, ""), "2": (4.5, "1"), "3": (30, "1"), "4": (7, "2 3")}
UNLINKED = {name: (time, "") for name, (time, _) in LINE.items()}


def read(path, **options):
    return read_table(path, TableOptions(**options), cycle=600)


def tasks(path, **options):
    """Each task's time and predecessors, as the written spec gives them."""
    line = loads(read(path, **options).spec)
    return {
        task.id: (float(Decimal(line.in_unit(task.time))), " ".join(sorted(line.tasks[p].id for p in before)))
        for task, before in zip(line.tasks, line.predecessors, strict=True)
    }


def fault(path, **options):
    with pytest.raises(SpecError) as caught:
        read(path, **options)
    return str(caught.value)


def text(folder, content, name="tasks.csv", encoding="utf-8"):
    (folder / name).write_bytes(content.encode(encoding))
    return folder / name


def workbook(folder, sheets, hidden=(), merged=(), suffix=".xlsx"):
    """`sheets` maps names to rows, or is the rows of one sheet. `merged` ranges are on the last sheet."""
    sheets = sheets if isinstance(sheets, dict) else {"Tasks": sheets}
    path = folder / f"tasks{suffix}"
    {".xls": _xls, ".ods": _ods}.get(suffix, _xlsx)(path, sheets, hidden, merged)
    return path


def _xlsx(path, sheets, hidden, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(path)


def _xls(path, sheets, hidden, merged):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                if value == "#REF!":
                    sheet.row(number).set_cell_error(column, value)
                else:
                    sheet.write(number, column, value)
    for cells in merged:
        left, top, right, bottom = openpyxl.utils.range_boundaries(cells)
        sheet.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    book.save(str(path))


def _ods(path, sheets, hidden, merged):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.style import Style, TableProperties
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book = OpenDocumentSpreadsheet()
    for name, display in (("shown", "true"), ("hidden", "false")):
        style = Style(name=name, family="table")
        style.addElement(TableProperties(display=display))
        book.automaticstyles.addElement(style)
    for name, rows in sheets.items():
        table = Table(name=name, stylename="hidden" if name in hidden else "shown")
        for row in rows:
            table.addElement(cells := TableRow())
            for value in row or [""]:
                if value == "#REF!":  # as LibreOffice saves it
                    cell = TableCell(valuetype="string", stringvalue="")
                    cell.setAttrNS(CALC, "value-type", "error")
                    cell.addElement(P(text=value))
                elif isinstance(value, str):
                    cell = TableCell(valuetype="string")
                    cell.addElement(P(text=value))
                else:
                    cell = TableCell(valuetype="float", value=value)
                cells.addElement(cell)
        book.spreadsheet.addElement(table)
    book.save(str(path))


def rewritten(path, part, change):
    """The workbook, with `change` applied to the text of one of its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part].decode()).encode()
    return zipped(path, parts)


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def xlsb(folder, cells, stale=False):
    """The least that makes an xlsb workbook. `cells` maps (row, column) to a text, a number or #REF!.

    A number in a list is the stored result of a formula. A `stale` workbook asks to be calculated.
    """

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for (row, column), value in sorted(cells.items()):
        place = struct.pack("<II", column, 0)
        sheet += record(0, struct.pack("<I", row) + bytes(13))
        if value == "#REF!":
            sheet += record(3, place + b"\x17")
        elif isinstance(value, list):
            sheet += record(9, place + struct.pack("<d", *value) + bytes(10))
        elif isinstance(value, str):
            sheet += record(6, place + wide(value))
        else:
            sheet += record(5, place + struct.pack("<d", value))
    index = record(131) + record(143) + record(156, bytes(8) + wide("rId1") + wide("Tasks")) + record(144)
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    parts = {
        "_rels/.rels": link.format("rId1", f"{kind}officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": index + record(157, bytes(24) + bytes([stale, 0])) + record(132),
        "xl/_rels/workbook.bin.rels": link.format("rId1", f"{kind}worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
    }
    return zipped(folder / "tasks.xlsb", parts)


def answers(error):
    """The options that a question offers, each as keywords for `TableOptions`."""
    hint = error.diagnostics[0].hint.removeprefix("choose with ").partition("; if they are")[0]
    choices = (shlex.split(choice) for choice in re.split(r",? or (?=--)", hint))
    return [{flag[2:]: value for flag, value in zip(c[::2], c[1::2], strict=True)} for c in choices]
