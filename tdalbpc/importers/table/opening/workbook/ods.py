"""Surveys the sheets of an ods workbook. Calamine loads them all at once, so none may be too large."""

from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from tdalbpc.importers.table.limits import MAX_LINES, TooLarge
from tdalbpc.importers.table.opening.workbook.survey import Survey, check_unpacked_size
from tdalbpc.importers.table.sheet import UNCALCULATED

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def survey_ods(archive: ZipFile, most_rows: int) -> dict[str, Survey]:
    """The surveys up to the first with a refusal."""
    surveys: dict[str, Survey] = {}
    survey, top = Survey(most_rows), 0
    with archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            if element.tag == f"{_TABLE}table" and event == "start":
                survey, top = surveys.setdefault(element.get(f"{_TABLE}name", ""), Survey(most_rows)), 0
            elif element.tag == f"{_TABLE}table-row" and event == "end":
                rows = range(top, top + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                try:
                    _survey_rows(element, rows, survey)
                except TooLarge as refusal:
                    survey.refusal = refusal
                    break
                check_unpacked_size(stream.tell())
                top = rows.stop
                element.clear()
    return surveys


def _survey_rows(element: ElementTree.Element, rows: range, survey: Survey) -> None:
    """One element stands for all of `rows`, and one cell may stand for several columns."""
    if element.get(f"{_TABLE}visibility", "visible") != "visible":
        survey.hidden_rows.update(rows[:MAX_LINES])
    left = 0
    for cell in element:
        columns = range(left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        left = columns.stop
        types = {cell.get(f"{_OFFICE}value-type"), cell.get(f"{_CALC}value-type")} - {None}
        has_formula = f"{_TABLE}formula" in cell.attrib
        values = [value for key, value in cell.items() if key.endswith("value")]
        if not (types or has_formula or values):
            continue
        for row in rows:
            survey.add(row, left - 1)
        for column in columns[:-1]:
            survey.add(rows.start, column)
        if "percentage" in types:
            survey.percentages.update(product(rows, columns))
        if "error" in types or (has_formula and not values and not len(cell)):
            text = "".join(cell.itertext()).strip() or ("#ERROR" if "error" in types else UNCALCULATED)
            survey.errors.update(dict.fromkeys(product(rows, columns), text))
        elif has_formula:  # a spreadsheet stores the text that it shows, too
            for row, column in product(rows, columns):
                survey.add_formula(row, column, values in (["0"], ["0.0"]) and not len(cell))
