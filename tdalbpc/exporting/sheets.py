"""Writes columns of cells to a sheet. Only a `Formula` becomes one: no text of the user's ever does."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.importers.table.sheet import letter

_LONGEST_TEXT, _MOST_DIGITS = 32_767, 15  # that a cell of a spreadsheet holds
_WIDTHS = (9, 48)  # of a column, in characters
_MARGIN = 5  # beside a header, for the button of its filter
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1f3864", "valign": "vcenter"}
RULE = {"bottom": 1, "bottom_color": "#d9d9d9"}

TEXT = {"num_format": "@"}  # so that a spreadsheet leaves a typed 4,6 or 1-2 as it is
TYPED = {"bg_color": "#fff9e0"}  # the cells on which the chart depends
COMPUTED = {"font_color": "#595959"}


class Formula(NamedTuple):
    """With its result, so that a program that does not calculate shows the right one."""

    text: str
    value: str | int | Decimal


Value = str | int | Decimal | Formula | None


class Column(NamedTuple):
    """`note` is shown on the header."""

    header: str
    values: Sequence[Value]
    style: dict[str, Any] = {}  # noqa: RUF012
    note: str = ""


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[object, Any] = {}

    def format(self, *styles: dict[str, Any]) -> Any:
        style = {key: value for each in styles for key, value in each.items()}
        style = {key: value for key, value in style.items() if value is not None}
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def add_sheet(self, name: str, columns: Sequence[Column]) -> Any:
        """The header is the first row, and stays in view."""
        sheet = self.workbook.add_worksheet(name)
        for index, (header, values, style, note) in enumerate(columns):
            results = [v.value if isinstance(v, Formula) else v for v in values if v is not None]
            texts = [result for result in results if isinstance(result, str)]
            longest = max((len(part) for text in texts for part in text.split("\n")), default=0)
            width = min(max(longest + 2, len(header) + _MARGIN, _WIDTHS[0]), _WIDTHS[1])
            wraps = longest > width or any("\n" in text for text in texts)
            side = {"align": style.get("align", "left" if texts or style == TEXT else "center")}
            usual = {"valign": "top", "text_wrap": wraps} | style | side
            sheet.set_column(index, index, width, self.format(usual, {"bg_color": None}))  # for new rows
            self.write(sheet, 0, index, header, self.format(_HEADER, side))
            if note:
                sheet.write_comment(0, index, note, {"x_scale": 2.2, "y_scale": 1.3})
            of_cells = self.format(usual, RULE)
            for row, value in enumerate(values, 1):
                self.write(sheet, row, index, value, of_cells)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
        place = f"cell {letter(column)}{row + 1} of the sheet '{sheet.name}'"
        if isinstance(value, Formula):
            result = value.value if isinstance(value.value, str) else float(value.value)
            sheet.write_formula(row, column, value.text, style, result)
        elif isinstance(value, str):
            if len(value) > _LONGEST_TEXT:
                raise InputError(f"{place} would pass Excel's limit of {_LONGEST_TEXT:,} characters")
            sheet.write_string(row, column, value, style)
        elif value is None:
            sheet.write_blank(row, column, None, style)
        else:
            if Decimal(f"{float(value):.{_MOST_DIGITS}g}") != value:
                raise InputError(f"{place} cannot hold {value}: Excel keeps only {_MOST_DIGITS} digits")
            sheet.write_number(row, column, float(value), style)
