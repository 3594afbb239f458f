"""Finds the column of task times."""

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.doubts import only
from tdalbpc.importers.table.durations import is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.plausible import (
    is_flags,
    is_numbering,
    is_yes_or_no,
)
from tdalbpc.importers.table.sheet import UNCALCULATED, listed
from tdalbpc.importers.table.words import (
    CALENDAR_UNIT,
    MODEL,
    SIDE_TIME,
    STATISTIC,
    UNIT_HEADER,
    is_none,
    is_pace,
    is_unit,
    names_a_unit,
    plain,
)


def titled_time(table: Table) -> Column | None:
    """The column whose header has a word for time or, failing that, a unit of time."""
    with_unit = [
        column
        for column in table.having("unknown", "task", "description", "other")
        if column.holds_times and names_a_unit(column.header) and not STATISTIC.search(plain(column.header))
    ]
    named = table.having("time") or with_unit or _headed_as_models(table)
    found = [c for c in named if any(map(is_time, c.cells)) or UNCALCULATED in c.texts] or named + with_unit
    # The line's cycle time, repeated on every row, is not a task's time.
    varying = [c for c in found if not (is_pace(c.header) and len(set(c.texts) - {""}) == 1)]
    if found and all(map(_is_side_time, varying)):
        # The task times may stand beside these, under a word that we do not know.
        varying = varying or found
        varying += [column for column in untitled_times(table) if column.header and column not in varying]
    return only(table, [c for c in varying if any(c.texts)] or varying, "task times", "--time")


def _headed_as_models(table: Table) -> list[Column]:
    """Two or more columns such as `Model A`, with times and blanks. One alone may be a model's number."""
    found = [
        column
        for column in table.columns
        if MODEL.search(plain(column.header)) and any(map(is_time, column.cells)) and not is_flags(column)
    ]
    return found if found[1:] else []


def _is_side_time(column: Column) -> bool:
    """`Setup time` and `Machine (s)` may not be the task's time, nor may a `Time critical` of 0 or 1."""
    return column.role == "other" or bool(SIDE_TIME.search(plain(column.header))) or is_yes_or_no(column)


def untitled_times(table: Table) -> list[Column]:
    return [column for column in table.having("unknown") if column.holds_times and not is_flags(column)]


def inferred_time(table: Table) -> Column:
    found = untitled_times(table)
    found = [column for column in found if not is_numbering(column, table)] or found
    time = only(table, found, "task times", "--time")
    if time is None:
        raise no_times(table)
    return time


def no_times(table: Table) -> SpecError:
    flags = [column for column in table.having("unknown") if column.holds_times and is_flags(column)]
    hint = f"name it with --time; the unused columns are {listed(table.columns, 30) or 'none'}"
    hint += f"; there is only 0 or 1 in {listed(flags)}" if flags else ""
    return table.sheet.error("E604", "no column holds the task times", hint, table.header)


def unit_column(table: Table) -> Column | None:
    """A column such as `Unit` that gives each row's unit of time. One that says `pcs` or `m` does not."""
    for column in table.columns:
        words = [plain(text) for text in column.texts if not is_none(text)]
        units = [word for word in words if is_unit(word) or (word[1:] and CALENDAR_UNIT.fullmatch(word))]
        if UNIT_HEADER.search(plain(column.header)) and len(units) * 2 > len(words):
            return column
    return None
