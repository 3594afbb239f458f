"""Surveys the sheets of an xlsx or xlsm workbook, and makes a copy that is safe for Calamine to load."""

import io
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from tdalbpc.importers.table.limits import TooLarge, check_rows
from tdalbpc.importers.table.opening.workbook.survey import (
    Survey,
    linked_parts,
    part_key,
    shows_percent,
    unpacked,
)
from tdalbpc.importers.table.sheet import UNCALCULATED, column_number

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")
_VALUE_END = re.compile(rb"</(?:\w+:)?[vt]>")
_EMPTY_SHEET = b"<worksheet><sheetData></sheetData></worksheet>"
_CHUNK_BYTES = 2**20
_NOT_CALCULATED = ("fullCalcOnLoad='1'", "fullCalcOnLoad='true'", "calcOnSave='0'", "calcOnSave='false'")
_BUILT_IN_PERCENT: dict[str | None, str] = {"9": "0%", "10": "0.00%"}

_Styles = dict[
    str, tuple[int, bool]
]  # by the number of each cell format: its indent, and if it is in percent


def survey_xlsx(archive: ZipFile, most_rows: int) -> tuple[bytes, dict[str, Survey]]:
    """The copy, and the survey of each sheet by its name."""
    names = {part_key(name): name for name in archive.namelist()}
    parts = dict(linked_parts(archive, "workbook.xml"))
    surveys, contents, styles = {}, {}, _styles(archive, names.get("xl/styles.xml"))
    index = ElementTree.fromstring(unpacked(archive, names["xl/workbook.xml"]))
    is_stale = any(index.find(f"{{*}}calcPr[@{mark}]") is not None for mark in _NOT_CALCULATED)
    for sheet in index.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.rpartition("}")[2] == "id")
        if part := parts.get(link):
            survey = surveys[sheet.attrib["name"]] = Survey(most_rows)
            contents[part] = _safe_sheet(archive, part, survey, styles)
            if not is_stale:
                survey.placeholders.clear()
    for key, name in names.items():
        if re.fullmatch(r"(xl/)?(_rels/)?[^/]*\.(xml|rels)", key) and name not in contents:
            contents[name] = unpacked(archive, name)
    copy = io.BytesIO()
    with ZipFile(copy, "w") as written:
        for name, content in contents.items():
            written.writestr(name, content)
    return copy.getvalue(), surveys


def _styles(archive: ZipFile, part: str | None) -> _Styles:
    root = ElementTree.fromstring(unpacked(archive, part) if part else "<styleSheet/>")
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    codes = _BUILT_IN_PERCENT | codes
    return {
        str(number): (
            sum(_count(alignment.get("indent", "")) for alignment in each.iterfind("{*}alignment")),
            shows_percent(codes.get(each.get("numFmtId"), "")),
        )
        for number, each in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    }


def _count(text: str) -> int:
    return int(text) if text.isdecimal() else 0


def _safe_sheet(archive: ZipFile, part: str, survey: Survey, styles: _Styles) -> bytes:
    try:
        _refuse_long_sheet(archive, part, survey.most_rows)
        return _SheetParser(survey, styles).without_errors(unpacked(archive, part))
    except TooLarge as refusal:
        survey.refusal = refusal
        return _EMPTY_SHEET


def _refuse_long_sheet(archive: ZipFile, part: str, most_rows: int) -> None:
    """A count of rows that is many times quicker than parsing. Any that it misses, the parser counts."""
    count = 0
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            count += sum(bool(_VALUE_END.search(row)) for row in chunk.split(b"row>")[:-1])
            check_rows(count, most_rows)


class _SheetParser:
    """Follows the XML, in which names may have any prefix, and a row or cell may leave out its address."""

    def __init__(self, survey: Survey, styles: _Styles) -> None:
        self._survey, self._styles, self._is_percent = survey, styles, False
        self._group_level = self._indent = 0
        self._parser = expat.ParserCreate()
        self._row = self._column = -1
        self._type: str | None = None  # None outside a cell
        self._children: dict[str, int] = {}  # where each element in the cell begins
        self._value: list[str] = []
        self._array_ends: dict[int, int] = {}  # the last row of an array formula, by column
        self._error_spans: list[tuple[int, int]] = []

    def without_errors(self, markup: bytes) -> bytes:
        """Error cells are emptied, because Calamine refuses a sheet with a newer error such as #SPILL!."""
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(markup, True)
        edges = [0, *(edge for span in self._error_spans for edge in span), len(markup)]
        return b"".join(markup[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if self._type is not None:
            self._children.setdefault(tag, self._parser.CurrentByteIndex)
            if tag == "v":
                self._parser.CharacterDataHandler = self._value.append
            elif tag == "f" and attributes.get("t") == "array" and ":" in attributes.get("ref", ""):
                bottom, right = _position(attributes["ref"].partition(":")[2])
                self._array_ends |= dict.fromkeys(range(self._column, min(right + 1, 2**14)), bottom)
        elif tag == "c":
            self._type, self._children, self._value = attributes.get("t", "n"), {}, []
            indent, self._is_percent = self._styles.get(attributes.get("s", "0"), (0, False))
            self._indent = self._group_level + indent
            address = attributes.get("r")
            self._row, self._column = _position(address) if address else (self._row, self._column + 1)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            self._group_level = _count(attributes.get("outlineLevel", ""))
            if attributes.get("hidden") in ("1", "true"):
                self._survey.hidden_rows.add(self._row)

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if tag == "v":
            self._parser.CharacterDataHandler = None
        elif tag == "c":
            if self._children or self._type == "e":
                self._end_filled_cell()
            self._type = None

    def _end_filled_cell(self) -> None:
        self._survey.add(self._row, self._column)
        if self._indent:
            self._survey.indents[self._row, self._column] = self._indent
        if self._is_percent:
            self._survey.percentages.add((self._row, self._column))
        value = "".join(self._value).strip()
        # A formula whose result is the empty text has been calculated.
        has_result = value or "is" in self._children or (self._type == "str" and "v" in self._children)
        if self._type == "e":
            self._survey.errors[self._row, self._column] = value or "#ERROR"
            if self._children:
                self._error_spans.append((min(self._children.values()), self._parser.CurrentByteIndex))
        elif "f" in self._children and not has_result:
            self._survey.errors[self._row, self._column] = UNCALCULATED
        elif value and ("f" in self._children or self._is_in_array()):
            self._survey.add_formula(self._row, self._column, value in ("0", "0.0"))

    def _is_in_array(self) -> bool:
        """Of the cells that an array formula fills, only the first holds the formula."""
        return self._row <= self._array_ends.get(self._column, -1)


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if not match or not int(match[2]):
        raise ValueError(f"'{address[:20]}' is not the address of a cell")
    return int(match[2]) - 1, column_number(match[1])
