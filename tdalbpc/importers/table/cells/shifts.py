"""Finds the rows of a text file in which an unquoted delimiter has shifted the later cells."""

from collections.abc import Iterator, Sequence

from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Sheet, filled, name_rows

Fault = tuple[int, int, str, str]  # the row, the column, the message and the hint


def check_shifts(table: Table, columns: Columns, rows: Sequence[int], ids: Ids) -> Iterator[Fault]:
    """The rows that surely are shifted. Those that only may be get a warning."""
    sheet = table.sheet
    if sheet.name or table.header is None or not rows:
        return
    hint = f"put quotes round a cell that holds {sheet.delimiter or ' '!r}"
    width = max(len(sheet.rows[table.header]), *(column.index + 1 for column in columns.links), 0)
    # Some programs end every row but the header with a delimiter.
    usual = max(width, min(len(sheet.rows[row]) for row in rows))
    spilt = _spilt_lists(sheet, columns, rows, ids) if sheet.delimiter in (",", ";") else {}
    doubtful = []
    for row in rows:
        cells = sheet.rows[row]
        is_long = len(cells) > usual and sheet.delimiter in (",", ";")
        if extra := filled(cells[width:]):
            message = f"this row has more cells than the header: '{extra[0].text}'"
            yield row, cells.index(extra[0], width), message, hint
        elif is_long and row in spilt:
            message = f"this row has more cells than the header, and '{cells[spilt[row]].text}' may be a link"
            yield row, spilt[row], message, hint
        elif is_long:
            doubtful.append(row)
    if doubtful:
        sheet.warn(f"there are more cells than the header has in {name_rows(doubtful)}; {hint}")
    suspects = [row for row in spilt if len(sheet.rows[row]) <= usual]
    if suspects and _is_exceptional(sheet, spilt, rows, ids):
        sheet.warn(f"in {name_rows(suspects)}, a list of tasks may run on into the next column; {hint}")


def _spilt_lists(sheet: Sheet, columns: Columns, rows: Sequence[int], ids: Ids) -> dict[int, int]:
    """The rows in which another task's id stands right after a link, each with the column of that id."""
    links = {column.index for column in columns.links}
    return {
        row: index + 1
        for index in links
        if index + 1 not in links
        for row in rows
        if ids.find(sheet.cell(row, index).text) and ids.find(sheet.cell(row, index + 1).text)
    }


def _is_exceptional(sheet: Sheet, spilt: dict[int, int], rows: Sequence[int], ids: Ids) -> bool:
    """Whether the other rows have no numbers or ids in that column, as they would if it held stations."""
    texts = (
        sheet.cell(row, column).text for column in set(spilt.values()) for row in rows if row not in spilt
    )
    return not any(text[:1].isdigit() or ids.find(text) for text in texts)
