"""From a file to a spec, with an account of how the table was read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from tdalbpc.importers.table.arcs import Arcs, pairs_beside
from tdalbpc.importers.table.book import arcs_beside, named_arcs, open_sheets, task_table
from tdalbpc.importers.table.columns import Columns, choose_columns, numbers_rows
from tdalbpc.importers.table.current import current_stations
from tdalbpc.importers.table.layout import ROW_NUMBERS, Table, find_table, rest_of_sheet, table_above
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.rows import Rows
from tdalbpc.importers.table.sheet import Sheet, filled, letter, listed
from tdalbpc.importers.table.statements import Translation
from tdalbpc.importers.table.words import is_none, is_pace
from tdalbpc.line import Line
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.statements import Demand, Setting
from tdalbpc.syntax.times import Time
from tdalbpc.syntax.write import dumps, write

_IN_ORDER = "if the rows are the sequence of work, add --in-order"


@dataclass(frozen=True)
class TableImport:
    """`spec` is .tda text, and `summary` says which sheet, rows and columns went into it."""

    line: Line
    spec: str
    summary: str
    _table: Table
    _rows: dict[str, int]

    @cached_property
    def current(self) -> Mapping[str, int]:
        """Each task's current station. Faults in that column matter only to those who ask for it."""
        return current_stations(self._table, self._rows)


def read(
    file: str, options: TableOptions, cycle: Time | None, stations: int | None, demand: str | None
) -> TableImport:
    pace = overrides(cycle, stations, demand)
    sheets = open_sheets(file, options)
    table, columns, arcs = _find_parts(task_table(file, sheets, options), sheets, options)
    translation = Translation(table, columns, Rows(table, columns))
    _check_row_references(translation, arcs)
    _check_pace(translation, pace)
    line = translation.line(arcs, options.in_order, pace)
    _warn_of_doubts(translation, line)
    if not (columns.links or arcs or options.after or options.in_order):
        table.sheet.warn(
            f"found no precedences, so the tasks may come in any order; {_IN_ORDER}; "
            "otherwise name them with --after or --precedences, or say --after none"
        )
    if arcs and not arcs.directed:
        arcs.sheet.warn(
            f"no header gives the direction, so {arcs.before} was read as coming before {arcs.after}"
        )
    spec = dumps(line)
    if isinstance(pace[0], Demand):
        spec = re.sub(r"(?m)^cycle .*", write(pace[0]), spec, count=1)
    task_rows = {translation.names[row]: row for row in translation.tasks}
    return TableImport(line, spec, _summary(translation, arcs, options, line), table, task_rows)


def describe(line: Line) -> str:
    """The figures by which to check an import against its source."""
    counts = {"task": len(line.tasks), "precedence": len(line.precedences)}
    parts = [f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
    parts += [f"{sum(bool(task.splits) for task in line.tasks)} divisible"] * line.divisible
    times = {"total time": line.work} | ({"cycle": line.cycle} if line.cycle else {})
    return ", ".join(
        parts + [f"{what} {line.in_unit(time):f} {line.unit}".strip() for what, time in times.items()]
    )


def _find_parts(
    table: Table, sheets: list[Sheet], options: TableOptions
) -> tuple[Table, Columns, Arcs | None]:
    """The table and its columns, and any precedences that are kept apart from its rows."""
    arcs, others = named_arcs(sheets, options), [sheet for sheet in sheets if sheet is not table.sheet]
    if not arcs and not options.after and (beside := pairs_beside(table)):
        arcs, table = beside[0], find_table(beside[1], numbers_rows(options))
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
    choices = " or ".join(f'--precedences "{arcs.sheet.name}"' for arcs in found)
    if any(any(column.texts) for column in columns.links):
        table.sheet.warn(f"the precedences on sheet {names} were not read; add them with {choices}")
        return None
    if len(found) > 1 or not found[0].titled:
        raise table.sheet.error(
            "E603", f"the precedences could be on sheet {names}", f"choose with {choices}, or --after none"
        )
    return found[0]


def _check_pace(translation: Translation, pace: Sequence[Setting | Demand]) -> None:
    sheet, time = translation.sheet, translation.columns.time
    if not pace:
        hint = 'give --cycle 60, --demand "480 per 7.5h" or --stations 5'
        skip = {translation.table.header, *translation.rows.tasks}
        for number, row in enumerate(sheet.rows):
            if number not in skip and any(is_pace(cell.text) for cell in filled(row)):
                hint += f"; row {number + 1} says '{' '.join(cell.text for cell in filled(row))}'"
                break
        raise sheet.error("E212", "a task table needs a cycle time", hint)
    given = pace[0].period if isinstance(pace[0], Demand) else pace[0].value
    if given.text[-1:].isalpha() and given.text[:1].isdigit() and not translation.durations.unit:
        message = f"{given.text} has a unit, but the table does not say which unit its times are in"
        raise sheet.error(
            "E303", message, f'name it, as in --time "{letter(time.index)} (s)"', column=time.index
        )


def _warn_of_doubts(translation: Translation, line: Line) -> None:
    sheet, rows, columns = translation.sheet, translation.rows, translation.columns
    time = columns.time
    totals = {row: total for row in rows.totals if (total := translation.time_in(row)) is not None}
    work = Fraction(line.in_unit(line.work))
    # A total is often shown rounded, and subtotals add up to it.
    if totals and all(abs(total - work) > work / 200 for total in (*totals.values(), sum(totals.values()))):
        row = max(totals)
        shown = sheet.cell(row, time.index).text
        sheet.warn(
            f"the total is {shown}, but the tasks add up to {line.in_unit(line.work):f}", row, time.index
        )
    if hidden := [row + 1 for row in rows.tasks if row in sheet.hidden_rows]:
        sheet.warn(f"hidden rows were read as tasks: {listed(hidden)}")
    if time.unit not in ("", line.unit):
        sheet.warn(
            f"clock times are read in seconds, and so is a plain --cycle, not in {time.unit}",
            column=time.index,
        )
    clocks = [Fraction(cell.text) for cell in time.cells if cell.kind == "clock"]
    if any(clocks) and not any(seconds % 60 for seconds in clocks):
        message = (
            "every time cell is whole minutes; a spreadsheet takes 1:30 for 90 minutes, and 0:01:30 for 90 s"
        )
        sheet.warn(message, column=time.index)
    last = line.tasks[-1]
    if len(line.tasks) > 3 and last.time * 2 == line.work > 0 and not line.predecessors[-1]:
        sheet.warn(
            f"'{last.id}' was read as a task, but takes as long as all others: a total?",
            translation.tasks[-1],
        )
    if columns.penalties and not columns.divisions and not all(map(is_none, columns.penalties.texts)):
        sheet.warn(f"{columns.penalties} was ignored, because no column holds divisions such as 6+2")


def _summary(translation: Translation, arcs: Arcs | None, options: TableOptions, line: Line) -> str:
    table, columns, rows = translation.table, translation.columns, translation.rows
    uses = [("ids", columns.id), ("descriptions", columns.description), ("times", columns.time)]
    uses += [("successors" if link.role == "successors" else "predecessors", link) for link in columns.links]
    uses += [("divisions", columns.divisions), ("penalties", columns.divisions and columns.penalties)]
    facts = [(what, str(column)) for what, column in uses if column]
    if arcs:
        facts.append(("precedences", f"{arcs.sheet.place()}: {arcs.before} before {arcs.after}"))
    if options.in_order:
        facts.append(("precedences", "each task follows the one above"))
    elif columns.links and not line.precedences and line.tasks[1:]:
        facts.append(("precedences", f"none are filled in; {_IN_ORDER}"))
    used = {column.index for _, column in uses if column}
    facts.append(("other columns", listed(c for c in table.columns if c.index not in used)))
    facts.append(("summary rows", listed(row + 1 for row in sorted(translation.summaries))))
    facts.append(("rows left out", listed(row + 1 for row in sorted(rows.totals + rows.skipped))))
    heading = f"Read {table.sheet.place()}, rows {rows.tasks[0] + 1} to {rows.tasks[-1] + 1}"
    return "\n".join([heading, *(f"  {what:<15}{text}" for what, text in facts if text), describe(line)])
