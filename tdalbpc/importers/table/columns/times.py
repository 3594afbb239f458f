"""Finds the column of task times, or asks which column or formula gives them."""

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.columns.plausible import (
    is_flags,
    is_numbering,
    is_yes_or_no,
)
from tdalbpc.importers.table.columns.study import Study
from tdalbpc.importers.table.doubts import answer, ask, differ
from tdalbpc.importers.table.durations import is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import UNCALCULATED, letter, listed
from tdalbpc.importers.table.words import (
    has_word,
    is_none,
    is_output,
    is_pace,
    is_statistic,
    is_unit,
    is_word,
    names_a_unit,
    plain,
)


def titled_time(table: Table) -> Column | None:
    """The column whose header has a word for time or, failing that, a unit of time."""
    with_unit = [
        column
        for column in table.having("unknown", "task", "description", "other")
        if column.holds_times and names_a_unit(column.header) and not is_statistic(column.header)
    ]
    named = table.having("time") or with_unit or _headed_as_models(table)
    found = [c for c in named if any(map(is_time, c.cells)) or UNCALCULATED in c.texts] or named + with_unit
    # The line's cycle time, repeated on every row, is not a task's time.
    varying = [c for c in found if not (is_pace(c.header) and len(set(c.texts) - {""}) == 1)]
    untitled = [column for column in untitled_times(table) if column.header]
    if found and all(map(_is_side_time, varying)):
        # The task times may stand beside these, under a word that we do not know.
        varying = varying or found
        varying += [column for column in untitled if column not in varying]
    if all(has_word(column.label, "automatic") or _is_side_time(column) for column in varying):
        # A machine runs by itself, and the worker's time may stand beside it.
        varying += [c for c in with_unit if c not in varying and has_word(c.label, "work", "walking")]
    study, measured = Study(table), _measured(table)
    if varying and not any(any(column.texts) for column in varying) and measured:
        # A form has a column to fill in later. Whether another holds the times, only the user knows.
        answers = [answer("--time", table.spelling(column)) for column in measured]
        raise ask(table, f"{listed(varying)} is empty, but the times may be in {listed(measured)}", answers)
    if varying:
        return _chosen(table, study.choices([c for c in varying if any(c.texts)] or varying))
    return _chosen(table, study.choices([], measured)) if study.combines(measured) else None


def _chosen(table: Table, choices: list[Column]) -> Column:
    """A formula is never applied unasked."""
    columns = [choice for choice in choices if not choice.formula]
    if columns == choices and not differ(choices):
        return choices[0]
    read = {index for choice in choices for index in choice.indices}
    bearing = listed((column for column in table.columns if column.index in read), len(read))
    message = f"more than one column could hold the task times: {bearing}"
    if columns != choices:
        message = f"the task times may have to be computed from {bearing}"
    answers = [answer("--time", table.spelling(c))._replace(meaning=table.meaning(c)) for c in choices]
    models = " ".join(f"--model {table.spelling(column)}=1" for column in columns)
    # The times of product models are all of one kind, and not an observed and a standard one.
    kinds = ("mean", "normal", "standard", "walking", "waste", "automatic")
    are_alike = len({tuple(has_word(column.label, kind) for kind in kinds) for column in columns}) == 1
    may_be_models = are_alike and len(columns) > 1
    remark = f"; if they are product models, give each its volume: {models}" if may_be_models else ""
    raise ask(table, message, answers, remark)


def _headed_as_models(table: Table) -> list[Column]:
    """Two or more columns such as `Model A`, with times and blanks. One alone may be a model's number."""
    found = [
        column
        for column in table.columns
        if has_word(column.header, "model") and any(map(is_time, column.cells)) and not is_flags(column)
    ]
    return found if found[1:] else []


def _is_side_time(column: Column) -> bool:
    """`Setup time` and `Machine (s)` may not be the task's time, nor may a `Time critical` of 0 or 1."""
    return column.role == "other" or has_word(column.header, "side_time") or is_yes_or_no(column)


def untitled_times(table: Table) -> list[Column]:
    return [column for column in table.having("unknown") if column.holds_times and not is_flags(column)]


def _measured(table: Table) -> list[Column]:
    return [column for column in untitled_times(table) if not is_numbering(column, table)]


def inferred_time(table: Table) -> Column:
    found = _measured(table) or untitled_times(table)
    if not found:
        raise no_times(table)
    return _chosen(table, Study(table).choices([], found))


def no_times(table: Table) -> SpecError:
    if outputs := [column for column in table.columns if column.holds_times and is_output(column.header)]:
        times = [table.computed(f"=3600/{letter(column.index)} (s)", "--time") for column in outputs]
        answers = [answer("--time", table.spelling(c))._replace(meaning=table.meaning(c)) for c in times]
        return ask(table, f"the task times may have to be computed from {listed(outputs)}", answers)
    flags = [column for column in table.having("unknown") if column.holds_times and is_flags(column)]
    hint = f"name it with --time; the unused columns are {listed(table.columns, 30) or 'none'}"
    hint += f"; there is only 0 or 1 in {listed(flags)}" if flags else ""
    return table.sheet.error("E604", "no column holds the task times", hint, table.header)


def unit_column(table: Table) -> Column | None:
    """A column such as `Unit` that gives each row's unit of time. One that says `pcs` or `m` does not."""
    for column in table.columns:
        words = [plain(text) for text in column.texts if not is_none(text)]
        units = [word for word in words if is_unit(word) or (word[1:] and is_word(word, "calendar"))]
        if has_word(column.header, "unit") and len(units) * 2 > len(words):
            return column
    return None
