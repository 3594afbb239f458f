"""What Calamine does not tell of a workbook: cells with errors, which it reads as blank, and hidden rows."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from xml.etree import ElementTree

_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>/]*>.*?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>()'
)
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_REPEATS = 1000  # one error is enough to stop an import

Error = tuple[int, int, str]  # row and column from 0, and the text


class Unreported(NamedTuple):
    errors: tuple[Error, ...] = ()
    hidden_rows: frozenset[int] = frozenset()


def unreported(data: bytes) -> dict[str, Unreported]:
    """By the name of the sheet."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
        if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            return {name: _xlsx(archive.read(part)) for name, part in _xlsx_parts(archive) if part in names}
        content = archive.read("content.xml") if "content.xml" in names else b""
    if b'value-type="error"' not in content:
        return {}
    tables = ElementTree.fromstring(content).iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): Unreported(tuple(_ods_errors(table))) for table in tables}


def _xlsx_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): "xl/" + re.sub("^/?xl/", "", link.get("Target", "")) for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        yield from (
            (sheet.attrib["name"], parts.get(link, "")) for key, link in sheet.items() if key.endswith("}id")
        )


def _xlsx(markup: bytes) -> Unreported:
    errors = []
    for letters, number, text in (*_ERROR.findall(markup), *_UNCALCULATED.findall(markup)):
        column = -1
        for code in letters:
            column = (column + 1) * 26 + code - ord("A")
        errors.append((int(number) - 1, column, text.decode() or "#UNCALCULATED"))
    return Unreported(tuple(errors), frozenset(int(row) - 1 for row in _HIDDEN_ROW.findall(markup)))


def _xls(data: bytes) -> dict[str, Unreported]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    return {
        sheet.name: Unreported(
            tuple(
                (row, column, xlrd.error_text_from_code.get(cell.value, "#ERROR"))
                for row, cells in enumerate(sheet.get_rows())
                for column, cell in enumerate(cells)
                if cell.ctype == xlrd.XL_CELL_ERROR
            )
        )
        for sheet in book.sheets()
    }


def _ods_errors(table: ElementTree.Element) -> Iterator[Error]:
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        left, height = 0, int(row.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in row:
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.get(_VALUE_TYPE) == "error":
                spans = range(top, top + height)[:_MOST_REPEATS], range(left, left + width)[:_MOST_REPEATS]
                yield from ((*place, "".join(cell.itertext()) or "#ERROR") for place in product(*spans))
            left += width
        top += height
