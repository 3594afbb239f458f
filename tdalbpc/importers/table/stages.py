"""The four stages: find the table, give the columns their roles, give the rows theirs, and read the cells."""

import re
from dataclasses import replace
from fractions import Fraction

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.book import arcs_beside, beside_skills, named_arcs, task_table
from tdalbpc.importers.table.cells.statements import Translation
from tdalbpc.importers.table.cells.times import Times
from tdalbpc.importers.table.columns.roles import Columns, choose_columns
from tdalbpc.importers.table.doubts import answer, either, question
from tdalbpc.importers.table.durations import FORMAT_HINT, is_formatted_number
from tdalbpc.importers.table.finding.arcs import Arcs, pairs_beside
from tdalbpc.importers.table.finding.table import find_table, rest_of_sheet, table_above
from tdalbpc.importers.table.layout import ROW_NUMBERS, Table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows.outline import find_summaries
from tdalbpc.importers.table.rows.roles import sort_rows
from tdalbpc.importers.table.sheet import Sheet, filled, listed, name_rows
from tdalbpc.importers.table.words import is_none

_DAY = 24 * 3600
_FORMATTED = "these are plain numbers in cells with a time format such as h:mm:ss, which makes days of them"


def translate(
    file: str, sheets: list[Sheet], options: TableOptions, unit: str = ""
) -> tuple[Translation, Arcs | None]:
    """The table, ready to give its statements, with times in `unit`; and precedences that stand apart."""
    try:
        table, columns, arcs = _find_parts(task_table(file, sheets, options), sheets, options)
    except SpecError as error:
        for sheet in sheets if error.diagnostics[0].code == "E604" else ():
            if not sheet.hidden:
                _name_the_cause(sheet)
        raise
    _check_clocks(table, columns)
    rows = sort_rows(table, columns)
    times, ids = Times(table, columns, rows.named, unit), Ids(table.cells(columns.id, rows.named))
    names = dict(zip(rows.named, ids.names, strict=True))
    linked = bool(arcs) or not all(is_none(text) for link in columns.links for text in link.texts)
    summaries = find_summaries(table, columns, names, times.by_row, linked)
    translation = Translation(table, columns, replace(rows, summaries=summaries), times, ids)
    if linked:
        _check_row_references(translation, arcs)
    else:
        _check_repeats(translation)
    return translation, arcs


def _name_the_cause(sheet: Sheet) -> None:
    """Of finding no table, or no times."""
    sheet.check_calculated(sheet.uncalculated)
    rows = [filled(sheet.rows[row]) for row in sheet.used]
    pasted = [row for row in rows if len(row) == 1 and re.search(r"[,;\t|].*[0-9]|[0-9][,;\t|]", row[0].text)]
    if not sheet.delimiter and len(pasted) * 2 > len(rows):
        message = f"each row is one cell, such as '{pasted[0][0].text[:60]}', like lines of a CSV file"
        raise sheet.error("E604", message, "split them with Text to Columns, or import the CSV file itself")
    for row in sheet.used:
        for column, cell in enumerate(sheet.rows[row]):
            if is_formatted_number(cell):
                raise sheet.error("E604", _FORMATTED, FORMAT_HINT, row, column)


def _check_clocks(table: Table, columns: Columns) -> None:
    """In such a cell, 0.33 is 7:55:12. A typed time is seldom thousandths of a day, unless it is round."""
    for column in columns.times:
        days = [
            Fraction(cell.text) / _DAY for cell in column.cells if cell.kind == "clock" and cell.text != "0"
        ]
        is_odd = any(day >= 1 or (day * _DAY % 60 and day * 24 > 1) for day in days)
        if days[1:] and is_odd and not any(day * 1000 % 1 for day in days):
            raise table.sheet.error("E604", _FORMATTED, FORMAT_HINT, column=column.index)


def _check_repeats(translation: Translation) -> None:
    """No precedence names the tasks, so any ids will do."""
    first: dict[str, int] = {}
    for row in translation.tasks:
        if (name := translation.names[row]) and first.setdefault(name, row) != row:
            message = f"'{name}' stands in {name_rows([first[name], row])}, so the tasks need other ids"
            raise question(translation.sheet, message, [answer("--id", "row")], row)


def _find_parts(
    table: Table, sheets: list[Sheet], options: TableOptions
) -> tuple[Table, Columns, Arcs | None]:
    """The table and its columns, and any precedences that are kept apart from its rows."""
    arcs = named_arcs(sheets, options)
    others = [sheet for sheet in beside_skills(sheets, options) if sheet is not table.sheet]
    if not arcs and not options.after and (beside := pairs_beside(table)):
        arcs, table = beside[0], find_table(beside[1], options.numbers_rows)
    columns = choose_columns(table, options, arcs.names() if arcs else ())
    if not (arcs or options.after or options.in_order):
        below = arcs_beside(table, [rest]) if (rest := rest_of_sheet(table)) else []
        arcs = below[0] if below and below[0].titled else _arcs_beside(table, columns, others)
        if arcs:
            columns = choose_columns(table, options, arcs.names())
        if below and arcs is below[0]:
            table = replace(table, second_header=None)
    for header in (table_above(table), table.second_header):
        if header is not None:
            table.sheet.warn("another table begins here, and was not read", header)
    return table, columns, arcs


def _check_row_references(translation: Translation, arcs: Arcs | None) -> None:
    """Precedences may count the rows. That is one fault, and not one in every cell."""
    columns, ids = translation.columns, translation.ids
    names = arcs.names() if arcs else []
    names += [name for link in columns.links for text in link.texts for name in re.split(r"[,;\s]+", text)]
    if columns.id.index == ROW_NUMBERS:
        if arcs and "0" in arcs.names():
            arcs.sheet.warn("--id row counts from 1, so the precedences of task 0 were not read")
        return
    names = [name for name in names if not is_none(name)]
    numbers = Ids(translation.table.row_numbers().cells)
    has_numbers = any(name.isdigit() for name in ids.names)
    if names and not has_numbers and all(numbers.find(name.removesuffix("FS")) for name in names):
        message = f"the precedences name the tasks by number, but {columns.id} holds no numbers"
        raise translation.sheet.error("E604", message, "number the tasks by their rows with --id row")


def _arcs_beside(table: Table, columns: Columns, sheets: list[Sheet]) -> Arcs | None:
    found = arcs_beside(table, sheets)
    if not found:
        return None
    names = listed(f"'{arcs.sheet.name}'" for arcs in found)
    answers = [answer("--precedences", f'"{arcs.sheet.name}"') for arcs in found]
    if any(any(column.texts) for column in columns.links):
        table.sheet.warn(f"the precedences on sheet {names} were not read; add them with {either(answers)}")
        return None
    if len(found) > 1 or not found[0].titled:
        message = f"the precedences could be on sheet {names}"
        raise question(table.sheet, message, [*answers, answer("--after", "none")])
    return found[0]
