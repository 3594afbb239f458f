"""Warns where a table could be read, but may mean something else."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from tdalbpc.importers.table.cells.statements import Translation
from tdalbpc.importers.table.columns.factors import kind_of
from tdalbpc.importers.table.columns.plausible import is_flags
from tdalbpc.importers.table.columns.series import holds_numbers
from tdalbpc.importers.table.layout import Column
from tdalbpc.importers.table.review.summary import total_times
from tdalbpc.importers.table.rows.sums import ROUNDING, TaskRow, likely_sums
from tdalbpc.importers.table.sheet import letter, listed, name_rows
from tdalbpc.importers.table.words import (
    MINUTES_DOT_SECONDS,
    PART_OF_UNIT,
    PER_BATCH,
    has_word,
    is_none,
    is_word,
)
from tdalbpc.line import Line

_FEWEST_RISING = 5  # times; fewer are too often in order by chance


def warn_of_misreadings(translation: Translation, line: Line, in_order: bool) -> None:
    _check_times(translation, line)
    _check_time_headers(translation)
    _check_direction(translation, line)
    _check_sums(translation, line, in_order)
    _check_unread_columns(translation)
    if in_order:
        _check_sequence(translation)


def _check_total(translation: Translation, column: Column, work: Decimal) -> None:
    sheet = translation.sheet
    if column.formula:
        return  # the formula of a row of totals is not the total of the formula
    rows = [row for row in translation.rows.totals if (row, column.index) not in sheet.uncalculated]
    totals = {row: total for row in rows if (total := translation.times.found(row, column)) is not None}
    exact = Fraction(work)
    # A total is often shown rounded, and subtotals add up to it.
    candidates = (*totals.values(), sum(totals.values()))
    if totals and all(abs(total - exact) > exact * ROUNDING for total in candidates):
        row = max(totals)
        shown = sheet.cell(row, column.index).text
        sheet.warn(f"the total is {shown}, but the tasks add up to {work:f}", row, column.index)


def _check_times(translation: Translation, line: Line) -> None:
    sheet, rows, columns = translation.sheet, translation.rows, translation.columns
    time = columns.time
    for column, work in zip(columns.times, total_times(line), strict=True):
        _check_total(translation, column, work)
    if hidden := [row + 1 for row in rows.named if row in sheet.hidden_rows]:
        sheet.warn(f"hidden rows were read as tasks: {listed(hidden)}")
    if time.unit not in ("", translation.times.own_unit):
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
    if columns.penalties and not columns.divisions and not all(map(is_none, columns.penalties.texts)):
        sheet.warn(f"{columns.penalties} was ignored, because no column holds divisions such as 6+2")


def _check_time_headers(translation: Translation) -> None:
    sheet, columns = translation.sheet, translation.columns
    for column in (column for column in columns.times if not column.formula):
        if PER_BATCH.search(column.header):
            sheet.warn(f"{column} seems to hold the times of a batch, but each was read as that of one unit")
        elif PART_OF_UNIT.search(column.header) and column.unit not in ("", "cmin", "ms", "tmu"):
            sheet.warn(f"{column} seems to count parts of a unit, but was read in {column.unit}")
        elif MINUTES_DOT_SECONDS.search(column.header) and any(
            re.fullmatch(r"[0-9]+[.,][0-9]+", t) for t in column.texts
        ):
            sheet.warn(f"{column} was read as decimals; write 1:30 for a minute and 30 seconds")
        elif has_word(column.header, "clock") and _only_rises(translation, column):
            sheet.warn(
                f"{column} rises from row to row like a running stopwatch, but each cell was read as "
                "one task's time; if the watch ran on, add a column of the differences"
            )
    if columns.models and all(column.cells and is_flags(column) for column in columns.times):
        sheet.warn(
            f"there is only 0 or 1 in {listed(columns.times)}, which was read as the models' times; "
            "if it says which model needs a task, put the task's time in place of each 1"
        )


def _only_rises(translation: Translation, column: Column) -> bool:
    times = [translation.times.found(row, column) or 0 for row in translation.tasks]
    return len(times) >= _FEWEST_RISING and all(above < below for above, below in pairwise(times))


def _check_direction(translation: Translation, line: Line) -> None:
    """Tables list their work from first to last. A header such as `Dependent tasks` may mean the reverse."""
    links = translation.columns.links
    if len(links) == 1 and line.precedences[1:] and all(before > after for before, after in line.precedences):
        read, other = (
            ("successors", "predecessors")
            if links[0].role == "successors"
            else ("predecessors", "successors")
        )
        translation.sheet.warn(
            f"{links[0]} was read as {read}, so the work runs from the last row to the first; "
            f'if that is wrong, add --after "{letter(links[0].index)} ({other})"'
        )


def _check_sums(translation: Translation, line: Line, in_order: bool) -> None:
    sheet, columns = translation.sheet, translation.columns
    others = translation.table.without(*columns.times, *columns.links).columns
    rows = []
    for number, row in enumerate(translation.tasks):
        linked = {*line.predecessors[number], *line.successors[number]}
        rows.append(
            TaskRow(
                translation.times.by_row[row] or Fraction(0),
                translation.label(row),
                {column.index for column in others if sheet.cell(row, column.index).text},
                linked - {number - 1, number + 1} if in_order and not columns.links else linked,
            )
        )
    for number, run in likely_sums(rows).items():
        row, first, last = (translation.tasks[k] for k in (number, run[0], run[-1]))
        sheet.warn(
            f"'{translation.label(row)}' was read as a task, but takes as long as rows {first + 1} to "
            f"{last + 1} together; if it only sums them up, delete it, "
            "or give the table a column 'Outline level'",
            row,
        )


def _check_unread_columns(translation: Translation) -> None:
    sheet, columns = translation.sheet, translation.columns
    others = translation.table.without(columns.id, *columns.times).columns
    twins = [
        next((other for other in others if other.header == column.header != "" and any(other.texts)), None)
        for column in (columns.id, columns.time)
    ]
    if twins[0] and twins[1]:
        sheet.warn(
            f"columns {letter(twins[0].index)} and {letter(twins[1].index)} repeat the headers of the ids "
            "and the times, and were not read; if they hold more tasks, move these below the others"
        )
    for column in others:
        if is_word(column.header, "active"):
            rows = [row for row in translation.tasks if is_word(sheet.cell(row, column.index).text, "no")]
            if rows:
                sheet.warn(f"inactive tasks were read like the others: see {column} in {name_rows(rows)}")
        elif (
            kind_of(column.label) and not holds_numbers(column) and re.search("[0-9]", "".join(column.texts))
        ):
            sheet.warn(f"{column} holds more than numbers, and the times were not multiplied by it")
        elif is_word(column.label, "batch") and _may_divide(column, columns.time):
            formula = f"={letter(columns.time.index)}/{letter(column.index)}"
            sheet.warn(
                f"each time was read as that of one unit; if it is for as many as {column} says, "
                f'add --time "{formula}"'
            )


def _may_divide(count: Column, time: Column) -> bool:
    is_for_one = time.formula or has_word(time.header, "standard", "mean", "normal", "per")
    return not is_for_one and holds_numbers(count) and bool(set(count.texts) - {"", "1"})


def _check_sequence(translation: Translation) -> None:
    """A table that was sorted by another column still has its sequence numbers."""
    for column in translation.table.having("sequence"):
        texts = {row: translation.sheet.cell(row, column.index).text for row in translation.tasks}
        numbers = {row: int(text) for row, text in texts.items() if re.fullmatch("[0-9]{1,9}", text)}
        falls = [below for above, below in pairwise(numbers) if numbers[below] < numbers[above]]
        if falls and len(set(numbers.values())) == len(numbers):  # or else each section counts anew
            translation.sheet.warn(
                f"--in-order follows the rows, but {column} steps back in {name_rows(falls)}; "
                "if that column is the sequence of work, sort the table by it"
            )
