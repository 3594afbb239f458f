"""Opens a file as sheets, and picks those that hold the tasks and the precedences."""

import re
from dataclasses import replace
from pathlib import Path

from tdalbpc.errors import InputError, SpecError
from tdalbpc.importers.table.arcs import Arcs, read_arcs, titled_arcs
from tdalbpc.importers.table.columns import choose_columns
from tdalbpc.importers.table.layout import Table, find_table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Sheet, filled, listed
from tdalbpc.importers.table.text import read_text_sheet
from tdalbpc.syntax.text import read_bytes

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_sheets(file: str, encoding: str | None) -> list[Sheet]:
    """By content, since many an export named .xls is text."""
    data = read_bytes(file)
    if not data.startswith(_WORKBOOK_MARKS):
        return [read_text_sheet(file, data, encoding)]
    from tdalbpc.importers.table.workbook import read_workbook

    return read_workbook(file, data)


def task_table(file: str, sheets: list[Sheet], options: TableOptions) -> Table:
    whole = Sheet(file, "", [])
    if options.sheet:
        chosen = _named(sheets, options.sheet)
        if not chosen:
            names = listed((f"'{sheet.name}'" for sheet in sheets if sheet.name), 30)
            hint = f"the sheets are {names}" if names else "a text file has no sheets"
            raise whole.error("E602", f"--sheet {options.sheet}: there is no such sheet", hint)
        shown = [chosen]
    else:
        arcs = _named(sheets, str(options.precedences)) if options.precedences else None
        shown = [sheet for sheet in sheets if not sheet.hidden and sheet is not arcs]
    tables = [table for table in map(find_table, shown) if table.sample]
    if len(tables) > 1:
        likeness = [_likeness(table, options) for table in tables]
        tables = [table for table, value in zip(tables, likeness, strict=True) if value == max(likeness)]
    if len(tables) > 1:
        names = listed(f"'{table.sheet.name}' ({len(table.sample)} rows)" for table in tables)
        hint = "choose with " + " or ".join(f'--sheet "{table.sheet.name}"' for table in tables[:6])
        raise whole.error("E603", f"more than one sheet could hold the tasks: {names}", hint)
    if not tables:
        hidden = listed(f"'{sheet.name}'" for sheet in sheets if sheet.hidden and sheet not in shown)
        hint = "it needs a row for each task, with an id and a time"
        hint += f"; hidden sheets are read only with --sheet: {hidden}" if hidden else ""
        raise (shown[0] if len(shown) == 1 else whole).error("E604", "found no table of tasks", hint)
    return tables[0]


def named_arcs(sheets: list[Sheet], options: TableOptions) -> Arcs | None:
    """The precedences that the options point at: a sheet of this workbook, or a file."""
    if not options.precedences:
        return None
    name = str(options.precedences)
    if sheet := _named(sheets, name):
        return read_arcs(sheet)
    if not Path(name).exists():
        raise InputError(f"--precedences {name}: there is no such sheet or file")
    found = [s for s in open_sheets(name, options.encoding) if not s.hidden and any(map(filled, s.rows))]
    found = [sheet for sheet in found if titled_arcs(sheet)] or found
    if len(found) != 1:
        message = f"the precedences must be on one sheet, and {len(found)} could hold them"
        raise Sheet(name, "", []).error("E603", message, "save that sheet as a file of its own")
    return read_arcs(_without_arrows(found[0]))


def arcs_beside(table: Table, sheets: list[Sheet]) -> list[Arcs]:
    """The other visible sheets that read as precedences between this table's tasks."""
    ids = Ids([cell for column in table.having("id", "task", "number", "unknown") for cell in column.cells])
    found = []
    for sheet in sheets:
        if sheet is not table.sheet and not sheet.hidden and not find_table(sheet).having("time"):
            try:
                arcs = read_arcs(sheet)
            except SpecError:
                continue
            names = arcs.names()
            if sum(bool(ids.find(name)) for name in names) > len(names) * (0.3 if arcs.titled else 0.7):
                found.append(arcs)
    return found


def _without_arrows(sheet: Sheet) -> Sheet:
    """`A->B` in one cell is a pair."""
    rows = [
        [cell._replace(text=part) for cell in row for part in re.split(r" *(?:->|→) *", cell.text)]
        if len(filled(row)) == 1
        else row
        for row in sheet.rows
    ]
    return replace(sheet, rows=rows)


def _named(sheets: list[Sheet], name: str) -> Sheet | None:
    sheets = [sheet for sheet in sheets if sheet.name]
    found = (
        [sheet for sheet in sheets if sheet.name == name]
        or [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    )
    return found[0] if found else None


def _likeness(table: Table, options: TableOptions) -> int:
    """2 for a table that its headers or its precedences show to be of tasks, 1 for any ids and numbers."""
    titled = bool(
        table.having("time")
        and table.having("id", "task", "number", "sequence", "description", "predecessors")
    )
    try:
        columns = choose_columns(table, options)
    except SpecError as error:
        in_doubt = error.diagnostics[0].code == "E603"
        return 2 if titled and (in_doubt or not options.time) else int(in_doubt)
    return 2 if titled or columns.links else 1
