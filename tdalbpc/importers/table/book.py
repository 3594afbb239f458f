"""Picks the sheets that hold the tasks and the precedences, by trying the first two stages on each."""

from dataclasses import dataclass, replace
from pathlib import Path

from tdalbpc.errors import InputError, SpecError
from tdalbpc.importers.table.columns.plausible import is_yes_or_no
from tdalbpc.importers.table.columns.roles import choose_columns
from tdalbpc.importers.table.doubts import AmbiguityError, Clarification, answer, question
from tdalbpc.importers.table.finding.arcs import Arcs, arcs_in_text, read_arcs, titled_arcs
from tdalbpc.importers.table.finding.table import count_tasks, find_table, upright
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.limits import MAX_PRECEDENCE_ROWS
from tdalbpc.importers.table.opening.files import open_file, open_sheets, within_limits
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Sheet, listed
from tdalbpc.importers.table.words import names_a_unit
from tdalbpc.limits import MAX_TASKS
from tdalbpc.syntax.text import read_bytes


@dataclass(frozen=True)
class _Candidate:
    """A sheet that may hold the tasks, with the evidence for it."""

    table: Table
    titled: bool  # its headers, or the options, name the times and the tasks
    linked: bool = False  # it has a column of precedences
    readable: bool = True
    answers: tuple[Clarification, ...] = ()  # the options that settle a doubt about its columns


def beside_skills(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    """The other sheets, as a matrix of numbers could be taken for tasks or for precedences."""
    skills = _named(sheets, str(options.skills)) if options.skills else None
    return [sheet for sheet in sheets if sheet is not skills]


def task_table(file: str, sheets: list[Sheet], options: TableOptions) -> Table:
    shown = [_unless_too_many_tasks(upright(sheet)) for sheet in _sheets_to_search(file, sheets, options)]
    tables = [table for sheet in shown if (table := find_table(sheet, options.numbers_rows)).sample]
    refused = [sheet.refusal for sheet in shown if sheet.refusal]
    if refused and not any(_candidate(table, options).titled for table in tables):
        raise refused[0]
    if not tables:
        raise _no_table(file, sheets, shown)
    for refusal in refused:
        Sheet(refusal.diagnostics[0].place, "", []).warn(f"not read: {refusal.diagnostics[0].message}")
    return _likeliest(file, tables, options) if tables[1:] else tables[0]


def named_arcs(sheets: list[Sheet], options: TableOptions) -> Arcs | None:
    """The precedences that the options point at: a sheet of this workbook, or a file."""
    if not options.precedences:
        return None
    name = str(options.precedences)
    if sheet := _named(sheets, name):
        found = [sheet]
    elif not Path(name).exists():
        raise InputError(f"--precedences {name}: there is no such sheet or file")
    elif isinstance(opened := open_file(name, read_bytes(name), options.encoding, MAX_PRECEDENCE_ROWS), str):
        with within_limits(name):
            return arcs_in_text(name, opened)
    else:
        found = [sheet for sheet in opened if not sheet.hidden and (sheet.used or sheet.refusal)]
        found = [sheet for sheet in found if titled_arcs(sheet)] or found
    if len(found) != 1:
        message = f"the precedences must be on one sheet, and {len(found)} could hold them"
        raise Sheet(name, "", []).error("E603", message, "save that sheet as a file of its own")
    if found[0].refusal:
        raise found[0].refusal
    return read_arcs(found[0])


def skill_sheets(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    """Those that the options point at: a sheet of this workbook, a file, or `FILE#SHEET`."""
    name, sheet = str(options.skills), ""
    if own := _named(sheets, name):
        return [own]
    if not Path(name).exists() and "#" in name:
        name, _, sheet = name.rpartition("#")
    if not Path(name).exists():
        raise InputError(f"--skills {options.skills}: there is no such sheet or file")
    opened = open_sheets(name, read_bytes(name), TableOptions(encoding=options.encoding))
    return [_chosen(name, opened, sheet, "--skills")] if sheet else [s for s in opened if not s.hidden]


def arcs_beside(table: Table, sheets: list[Sheet]) -> list[Arcs]:
    """Those of the visible sheets that read as precedences between its tasks."""
    columns = [*table.having("id", "task", "number", "description", "unknown"), table.row_numbers()]
    ids = Ids([cell for column in columns for cell in column.cells])
    found = []
    for sheet in sheets:
        if not sheet.hidden and not find_table(sheet).having("time"):
            try:
                arcs = read_arcs(sheet)
            except SpecError:
                continue
            names = arcs.names()
            if sum(bool(ids.find(name)) for name in names) > len(names) * (0.3 if arcs.titled else 0.7):
                found.append(arcs)
    return found


def _sheets_to_search(file: str, sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    if options.sheet:
        return [_chosen(file, sheets, options.sheet, "--sheet")]
    arcs = _named(sheets, str(options.precedences)) if options.precedences else None
    shown = [sheet for sheet in sheets if not sheet.hidden and sheet is not arcs]
    others = [sheet for sheet in beside_skills(sheets, options) if sheet in shown]
    return others if any(sheet.used or sheet.refusal for sheet in others) else shown


def _chosen(file: str, sheets: list[Sheet], name: str, option: str) -> Sheet:
    if chosen := _named(sheets, name):
        return chosen
    names = listed((f"'{sheet.name}'" for sheet in sheets if sheet.name), 30)
    hint = f"the sheets are {names}" if names else "a text file has no sheets"
    raise Sheet(file, "", []).error("E602", f"{option} {name}: there is no such sheet", hint)


def _unless_too_many_tasks(sheet: Sheet) -> Sheet:
    """The sheet, or an empty one that carries its refusal. This is far quicker than to read the tasks."""
    if len(sheet.used) <= MAX_TASKS or count_tasks(sheet) <= MAX_TASKS:
        return sheet
    message = f"the table has more than the limit of {MAX_TASKS:,} tasks"
    return replace(sheet, rows=[], refusal=sheet.error("E402", message, "balance it in sections"))


def _no_table(file: str, sheets: list[Sheet], shown: list[Sheet]) -> SpecError:
    hidden = listed(f"'{sheet.name}'" for sheet in sheets if sheet.hidden and sheet not in shown)
    hint = "it needs a row for each task, with an id and a time"
    if any(find_table(sheet, numbered=True).sample for sheet in shown):
        hint = "if these are the times alone, number the tasks by their rows with --id row"
    hint += f"; hidden sheets are read only with --sheet: {hidden}" if hidden else ""
    return (shown[0] if len(shown) == 1 else Sheet(file, "", [])).error(
        "E604", "found no table of tasks", hint
    )


def _named(sheets: list[Sheet], name: str) -> Sheet | None:
    sheets = [sheet for sheet in sheets if sheet.name]
    found = (
        [sheet for sheet in sheets if sheet.name == name]
        or [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    )
    return found[0] if found else None


def _likeliest(file: str, tables: list[Table], options: TableOptions) -> Table:
    """The one sheet that its headers or its precedences show to hold the tasks. Otherwise we ask."""
    candidates = [_candidate(table, options) for table in tables]
    if any(candidate.titled for candidate in candidates):
        best = [c for c in candidates if c.titled or c.linked]
    else:
        candidates = [c for c in candidates if not titled_arcs(c.table.sheet)] or candidates
        best = [c for c in candidates if c.linked or c.answers]
        if not any(candidate.linked for candidate in best):
            best = [c for c in candidates if c.readable] or candidates
    if len(best) == 1 and (best[0].titled or best[0].linked or len(candidates) == 1):
        return best[0].table
    names = listed((f"'{c.table.sheet.name}' ({len(c.table.sample)} rows)" for c in best), len(best))
    message = f"more than one sheet could hold the tasks: {names}"
    if len(best) == 1:
        message = (
            f"no header shows which sheet and column hold the task times; the likeliest sheet is {names}"
        )
    answers = [
        answer("--sheet", f'"{candidate.table.sheet.name}"').along_with(more)
        for candidate in best
        for more in candidate.answers or [Clarification()]
    ]
    raise question(Sheet(file, "", []), message, answers)


def _candidate(table: Table, options: TableOptions) -> _Candidate:
    has_tasks = bool(table.having("id", "task", "number", "sequence", "description", "predecessors"))
    timed = [column for column in table.columns if column.role == "time" or names_a_unit(column.header)]
    has_times = not all(map(is_yes_or_no, timed))
    titled = has_times and (has_tasks or options.numbers_rows)
    # A letter or a number names a column of any sheet, but a header tells the sheet too.
    named = {choice.casefold() for choice in (options.time, *(options.models or ())) if choice}
    titled = titled or any(column.header.casefold() in named for column in table.columns)
    try:
        return _Candidate(table, titled, bool(choose_columns(table, options).links))
    except AmbiguityError as doubt:
        return _Candidate(table, titled, answers=tuple(doubt.answers))
    except SpecError:
        return _Candidate(table, titled and not named, readable=False)
