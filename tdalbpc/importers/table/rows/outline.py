"""Finds the summary rows, which add up others. A planner puts them above their group, and Excel below."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.layout import ROW_NUMBERS, Column, Table
from tdalbpc.importers.table.rows.sums import ROUNDING, named_totals
from tdalbpc.importers.table.sheet import Cell, filled, name_rows
from tdalbpc.importers.table.words import has_word, is_none, is_word, plain

_OUTLINE_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*\.?")

Parents = dict[int, int]  # the row of the summary that each row stands directly under


class _Outline(NamedTuple):
    """`titled` says that the header names an outline, and `telling` that the cells look like one."""

    column: Column
    parents: Parents
    titled: bool
    telling: bool


def find_summaries(
    table: Table,
    columns: Columns,
    names: Mapping[int, str],
    times: Mapping[int, Fraction | None],
    linked: bool,
) -> dict[int, list[int]]:
    """The rows of the tasks under each summary row. `names` and `times` are by row.

    `linked` says that there are precedences, other than the order of the rows.
    """
    found = _outlined(table, columns, names, times) if names else {}
    # Precedences that count the rows may or may not count the totals.
    if found or (linked and columns.id.index == ROW_NUMBERS):
        return found
    labels = {
        row: _label(table, columns, row)
        for row in names
        if all(is_none(table.sheet.cell(row, link.index).text) for link in columns.links)
    }
    if totals := named_totals(labels, times):
        table.sheet.warn(
            f"left out {name_rows(totals)}, which the name and the time show to sum up other rows"
        )
    return {row: [] for row in totals}


def _label(table: Table, columns: Columns, row: int) -> str:
    named = [table.sheet.cell(row, column.index) for column in (columns.description, columns.id) if column]
    return filled([*named, *table.sheet.rows[row]])[0].text


def _outlined(
    table: Table, columns: Columns, names: Mapping[int, str], times: Mapping[int, Fraction | None]
) -> dict[int, list[int]]:
    outlines = [outline for outline in _outlines(table, columns, names, times) if outline.parents]
    for outline in sorted(outlines, key=lambda outline: (not outline.titled, not outline.telling)):
        groups = _tasks_under(outline.parents)
        if outline.titled:
            return groups
        if not any(tasks[1:] for tasks in groups.values()) or _follow_their_summary(
            table, columns, groups, names
        ):
            continue
        rows, adds_up = name_rows(groups), _adds_up(groups, times)
        if adds_up and outline.telling:
            table.sheet.warn(
                f"left out {rows}, which {outline.column} and the times show to sum up other rows"
            )
            return groups
        if adds_up or (outline.telling and _could_span(groups, times)):
            table.sheet.warn(
                f"every row was read as a task, but {outline.column} suggests a summary in {rows}; "
                "if so, give the table a column headed 'Outline level'"
            )
            break
    return {row: [] for row in _marked_rows(table, list(names))}


def _outlines(
    table: Table, columns: Columns, names: Mapping[int, str], times: Mapping[int, Fraction | None]
) -> Iterator[_Outline]:
    rows = list(names)
    taken = {index for column in (*columns.times, *columns.links) for index in column.indices}
    for column in table.columns:
        if column.index in taken:
            continue
        cells = [table.sheet.cell(row, column.index) for row in rows]
        titled, words = column.role == "outline", plain(column.header)
        if titled or is_word(words, "parent"):
            table.sheet.check_calculated((row, column.index) for row in rows)
        if titled:
            _check_cells(table, column, rows)
        if is_word(words, "parent"):
            yield _Outline(column, _by_parent(rows, cells, names), True, True)
        elif column.role in ("outline", "unknown") and (
            levels := _levels(cells, titled and has_word(words, "level"))
        ):
            yield _Outline(column, _by_level(rows, levels, times), titled, is_word(words, "level"))
        elif column.role in ("outline", "unknown", "id", "task", "number", "sequence"):
            yield _Outline(column, _by_number(rows, cells), titled, True)
        if column in (columns.id, columns.description) and not cells[0].text[:1].isdigit():
            # A subtotal has its label in another column.
            firsts = (
                cell if cell.text else filled(table.sheet.rows[row])[0]
                for row, cell in zip(rows, cells, strict=True)
            )
            yield _Outline(column, _by_level(rows, [cell.indent for cell in firsts], times), False, True)


def _check_cells(table: Table, column: Column, rows: Sequence[int]) -> None:
    """One unreadable cell would hide the outline, and every summary row would be read as a task."""
    cells = {row: cell for row in rows if (cell := table.sheet.cell(row, column.index)).text}
    has_levels = has_word(column.header, "level") and column.holds_times
    for row, cell in cells.items():
        if cell.kind == "error" or (has_levels and not _OUTLINE_NUMBER.fullmatch(cell.text)):
            message = f"'{cell.text}' is not an outline level or number"
            raise table.sheet.error("E605", message, "write it like 2 or 2.1", row, column.index)


def _levels(cells: Sequence[Cell], titled: bool) -> list[int] | None:
    """Levels such as 1, 2, 2, 1. Unless they are `titled` so, 1, 2, 3, 4 only number a flat outline."""
    texts = [cell.text for cell in cells if cell.text or not titled]
    if not texts or not all(re.fullmatch(r"[0-9]{1,2}(?:[.,]0+)?", text) for text in texts):
        return None
    values = {text: int(re.split("[.,]", text)[0]) for text in texts}
    levels = [values.get(cell.text, min(values.values())) for cell in cells]
    return levels if titled or len(set(levels)) < len(levels) else None


def _by_level(rows: Sequence[int], levels: Sequence[int], times: Mapping[int, Fraction | None]) -> Parents:
    """Summaries stand above their groups, unless the times or the first row show that they stand below."""
    above, below = _nested(rows, levels), _nested(rows[::-1], levels[::-1])
    is_closed = levels[0] > levels[-1] == min(levels)
    adds_up = _adds_up(_tasks_under(below), times) and all(times[row] for row in below.values())
    if not below or (above and _adds_up(_tasks_under(above), times) and not (is_closed and adds_up)):
        return above
    return below if adds_up or (is_closed and above and _could_span(_tasks_under(below), times)) else above


def _nested(rows: Sequence[int], levels: Sequence[int]) -> Parents:
    """Each row stands under the nearest before it that has a lower level."""
    parents: Parents = {}
    above: list[tuple[int, int]] = []
    for row, level in zip(rows, levels, strict=True):
        while above and above[-1][1] >= level:
            above.pop()
        if above:
            parents[row] = above[-1][0]
        above.append((row, level))
    return parents


def _by_number(rows: Sequence[int], cells: Sequence[Cell]) -> Parents:
    """1.2 stands under 1, or under 1.0. A number 0 at the top is the whole project."""
    numbers = [re.sub(r"(?:[.,]0)?\.?$", "", cell.text, count=1).replace(",", ".") for cell in cells]
    row_of = {number: row for row, number in zip(rows, numbers, strict=True) if number}
    if numbers[0] != "0":
        row_of.pop("0", None)  # 0.05 and 0 are then measured values
    heads = (number.rpartition(".")[0] for number in numbers)
    parents = {row: row_of[head] for row, head in zip(rows, heads, strict=True) if head in row_of}
    if parents and numbers[0] == "0":
        return dict.fromkeys(rows[1:], rows[0]) | parents
    return parents


def _by_parent(rows: Sequence[int], cells: Sequence[Cell], names: Mapping[int, str]) -> Parents:
    """Only a row above can be a summary, which also rules out loops."""
    row_of = {name: row for row, name in names.items() if name}
    found = ((row, row_of.get(cell.text, row)) for row, cell in zip(rows, cells, strict=True))
    return {row: parent for row, parent in found if parent < row}


def _marked_rows(table: Table, rows: Sequence[int]) -> list[int]:
    """The rows that say `Yes` under `Summary`, or `Summary` under `Type`."""
    marks = {c.index: "yes" for c in table.columns if is_word(c.header, "summary")}
    marks |= {c.index: "summary" for c in table.columns if has_word(c.header, "type")}
    return [
        row for row in rows if any(is_word(table.sheet.cell(row, k).text, mark) for k, mark in marks.items())
    ]


def _tasks_under(parents: Parents) -> dict[int, list[int]]:
    groups: dict[int, list[int]] = {summary: [] for summary in parents.values()}
    for task in parents.keys() - groups.keys():
        row = task
        while row in parents:
            row = parents[row]
            groups[row].append(task)
    return {summary: sorted(tasks) for summary, tasks in groups.items()}


def _follow_their_summary(
    table: Table, columns: Columns, groups: Mapping[int, list[int]], names: Mapping[int, str]
) -> bool:
    """No task can follow its own summary. If one does, the levels are those of a precedence diagram."""
    return any(
        names[summary] in re.split(r"[,;\s]+", table.sheet.cell(task, link.index).text)
        for link in columns.links
        for summary, tasks in groups.items()
        for task in tasks
        if names[summary]
    )


def _adds_up(groups: Mapping[int, list[int]], times: Mapping[int, Fraction | None]) -> bool:
    """Whether each summary has no time, or that of its tasks together."""
    totals = {row: sum(times[task] or 0 for task in tasks) for row, tasks in groups.items()}
    return all(
        (time := times[row]) is None or abs(time - total) <= total * ROUNDING for row, total in totals.items()
    )


def _could_span(groups: Mapping[int, list[int]], times: Mapping[int, Fraction | None]) -> bool:
    """A planner gives a summary the time from its first task to its last, and these may overlap."""
    return all((times[row] or 0) >= max(times[task] or 0 for task in tasks) for row, tasks in groups.items())
